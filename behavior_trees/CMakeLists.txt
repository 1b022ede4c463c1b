# The plugin that holds our tree nodes. It needs the target `autonomy_guard` of clients/cpp.

find_package(rcl REQUIRED)
find_package(rcutils REQUIRED)

# Humble has both libraries, and its Nav2 uses version 3.
add_library(behavior_tree_library INTERFACE)
target_include_directories(behavior_tree_library INTERFACE src)
if("$ENV{ROS_DISTRO}" MATCHES "^(humble|iron)$")
  set(library behaviortree_cpp_v3)
  target_compile_definitions(behavior_tree_library INTERFACE BEHAVIOR_TREE_V3)
else()
  set(library behaviortree_cpp)
endif()
find_package(${library} REQUIRED)

# What it exports depends on its release, and on whether ament built it.
if(TARGET BT::${library})
  target_link_libraries(behavior_tree_library INTERFACE BT::${library})
elseif(TARGET ${library}::${library})
  target_link_libraries(behavior_tree_library INTERFACE ${library}::${library})
else()
  target_include_directories(behavior_tree_library SYSTEM INTERFACE ${${library}_INCLUDE_DIRS})
  target_link_libraries(behavior_tree_library INTERFACE ${${library}_LIBRARIES})
endif()

add_library(nav2_safety_controller_bt_node SHARED src/plugin.cpp)
target_include_directories(nav2_safety_controller_bt_node PRIVATE ../clients/cpp/src)
target_compile_definitions(nav2_safety_controller_bt_node PRIVATE BT_PLUGIN_EXPORT)
target_compile_options(nav2_safety_controller_bt_node PRIVATE -Wall -Wextra)
target_link_libraries(nav2_safety_controller_bt_node
  PRIVATE autonomy_guard behavior_tree_library rcl::rcl rcutils::rcutils)
