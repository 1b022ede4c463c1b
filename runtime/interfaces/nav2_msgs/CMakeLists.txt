cmake_minimum_required(VERSION 3.20)
project(nav2_msgs C CXX)
set(dependencies action_msgs builtin_interfaces geometry_msgs nav_msgs std_msgs)
include(../generate.cmake)
