#!/bin/sh
# Rewrites runtime/wheels/*.txt: every wheel of a runtime, with hashes, for Python 3.10 and later. Needs uv.
set -eu
cd "$(dirname "$0")/../runtime/wheels"

lock() {
  uv pip compile --quiet --universal --python-version 3.10 --generate-hashes \
    --no-header --no-annotate --output-file "$1" -
}

# Installed first, because EmPy comes as source and must not fetch a build tool that has no pin.
printf '%s\n' 'setuptools<80' | lock build.txt

for distro in jazzy kilted; do
  {
    printf "ros-$distro-%s\n" 'rclpy[fastrtps]' common-interfaces test-msgs ament-package ament-cmake \
      ament-cmake-gmock ament-cmake-gtest ament-cmake-include-directories ament-cmake-pytest \
      ament-cmake-ros rosidl-default-generators rosidl-core-generators
    if [ $distro = jazzy ]; then echo ros-jazzy-python-cmake-module; fi
    if [ $distro = kilted ]; then echo ros-kilted-ament-cmake-ros-core; fi
    printf '%s\n' catkin_pkg 'cmake<4' ninja 'setuptools<80'
  } | lock "$distro.txt"
done
