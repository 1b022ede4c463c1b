cmake_minimum_required(VERSION 3.20)
project(probe C CXX)

add_subdirectory(../../../../clients/cpp guard)
add_executable(probe probe.cpp)
target_link_libraries(probe autonomy_guard)
