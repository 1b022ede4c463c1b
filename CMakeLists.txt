cmake_minimum_required(VERSION 3.20)
project(nav2_safety_controller C CXX)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)

include(cmake/command.cmake)

install(FILES launch/bringup.launch.py launch/controller.launch.py
  DESTINATION share/${PROJECT_NAME}/launch)
ament_python_install_package(nav2_safety_launch PACKAGE_DIR launch/nav2_safety_launch)

add_subdirectory(clients/cpp)
install(DIRECTORY clients/cpp/include/ DESTINATION include)
install(TARGETS autonomy_guard EXPORT export_${PROJECT_NAME} DESTINATION lib)
ament_export_targets(export_${PROJECT_NAME})
ament_export_dependencies(Threads diagnostic_msgs rcl std_msgs)
ament_python_install_package(${PROJECT_NAME} PACKAGE_DIR clients/python/${PROJECT_NAME})

add_subdirectory(behavior_trees)
install(TARGETS nav2_safety_controller_bt_node DESTINATION lib)
install(DIRECTORY behavior_trees/v3 behavior_trees/v4
  DESTINATION share/${PROJECT_NAME}/behavior_trees)
install(FILES behavior_trees/groot_model.xml DESTINATION share/${PROJECT_NAME}/behavior_trees)

ament_package()
