"""Shared by the launch files. `parameters`, `trees` and `wiring` run without ROS."""
