# The guard as the static library `autonomy_guard`. Use add_subdirectory() and link that target.
cmake_minimum_required(VERSION 3.20)
project(autonomy_guard C CXX)

find_package(Threads REQUIRED)
find_package(diagnostic_msgs REQUIRED)
find_package(rcl REQUIRED)
find_package(std_msgs REQUIRED)

add_library(autonomy_guard STATIC src/autonomy_guard.cpp src/ros_link.cpp)
set_target_properties(autonomy_guard PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(autonomy_guard PUBLIC cxx_std_17)
target_compile_options(autonomy_guard PRIVATE -Wall -Wextra)
target_include_directories(autonomy_guard PUBLIC
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
  "$<INSTALL_INTERFACE:include>")
target_link_libraries(autonomy_guard PRIVATE
  Threads::Threads
  diagnostic_msgs::diagnostic_msgs__rosidl_generator_c
  diagnostic_msgs::diagnostic_msgs__rosidl_typesupport_c
  rcl::rcl
  std_msgs::std_msgs__rosidl_generator_c
  std_msgs::std_msgs__rosidl_typesupport_c)
