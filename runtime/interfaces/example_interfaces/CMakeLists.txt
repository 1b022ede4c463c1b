cmake_minimum_required(VERSION 3.20)
project(example_interfaces C CXX)
include(../generate.cmake)
