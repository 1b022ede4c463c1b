cmake_minimum_required(VERSION 3.20)
project(tick_tree C CXX)

set(CMAKE_CXX_STANDARD 17)
add_subdirectory(../../../clients/cpp guard)
add_subdirectory(../../../behavior_trees plugin)

add_executable(tick_tree tick_tree.cpp)
target_link_libraries(tick_tree behavior_tree_library)
