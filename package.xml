<?xml version="1.0"?>
<package format="3">
  <name>nav2_safety_controller</name>
  <version>0.1.0</version>
  <description>Lets a Nav2 robot drive only while it is allowed to, stops it when it is not, and says why</description>
  <maintainer email="maintainers@example.invalid">nav2-safety-controller contributors</maintainer>
  <license>Apache-2.0</license>

  <!-- rosdep's Node.js is too old. Where PATH has no suitable one, the build fetches one with pip. -->
  <buildtool_depend>python3-pip</buildtool_depend>
  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>ament_cmake_python</buildtool_depend>
  <build_depend>rosidl_default_generators</build_depend>

  <depend>action_msgs</depend>
  <depend condition="$ROS_DISTRO != humble">behaviortree_cpp</depend>
  <depend condition="$ROS_DISTRO == humble">behaviortree_cpp_v3</depend>
  <depend>diagnostic_msgs</depend>
  <depend>geometry_msgs</depend>
  <depend>lifecycle_msgs</depend>
  <depend>nav2_msgs</depend>
  <depend>nav_msgs</depend>
  <depend>rcl</depend>
  <depend>rcl_action</depend>
  <depend>rcl_lifecycle</depend>
  <depend>std_msgs</depend>
  <depend>std_srvs</depend>

  <!-- Not nav2_bringup, which depends on Gazebo from Jazzy on. Only bringup.launch.py needs it. -->
  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rclpy</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
