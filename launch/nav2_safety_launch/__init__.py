"""Shared by the launch files. Only `arguments`, `nav2` and `nodes` need ROS."""
