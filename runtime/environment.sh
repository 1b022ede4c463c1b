# shellcheck shell=sh
# Finds the runtime and enters its environment. Sourced by bin/safety-controller and by set-up's
# build steps, with $root set to the package's folder.
# shellcheck disable=SC2154

# Raise this when the code no longer works with a runtime that was built from the same pins.
recipe=2

# Adds the folder $2 to the search path named $1, unless it is absent or already there.
prepend() { add_path "$1" "$2" "\$2\${$1:+:\$$1}"; }
append() { add_path "$1" "$2" "\${$1:+\$$1:}\$2"; }
add_path() {
  eval "value=\${$1-}"
  case :$value: in *:"$2":*) return ;; esac
  if [ -d "$2" ]; then eval "export $1=\"$3\""; fi
}

# Calls $1 with each prefix of AMENT_PREFIX_PATH, overlays first.
each_prefix() {
  rest=${AMENT_PREFIX_PATH-}:
  while [ -n "$rest" ]; do
    if [ -n "${rest%%:*}" ]; then "$1" "${rest%%:*}"; fi
    rest=${rest#*:}
  done
}

note_rcl() { if [ -z "$rcl_prefix" ] && [ -e "$1/lib/librcl.so" ]; then rcl_prefix=$1; fi; }

# Sets $cache to the folder of the runtimes. A colcon install space has its own.
find_cache() {
  cache=${root%/share/nav2_safety_controller}/lib/nav2_safety_controller/cache
  [ -d "$cache" ] || cache=${XDG_CACHE_HOME:-${HOME:-/var}/.cache}/nav2-safety-controller
  cache=${SAFETY_CONTROLLER_CACHE:-$cache}
  case $cache in /*) ;; *) export SAFETY_CONTROLLER_CACHE="$PWD/$cache" && cache=$PWD/$cache ;; esac
}

# Sets SAFETY_CONTROLLER_RUNTIME to CACHE/KIND-DISTRO-KEY, which need not exist yet. The key leaves
# overlays out, so sourcing one more workspace never takes the runtime away from `run`.
find_runtime() {
  find_cache
  # A nested call keeps its parent's choice: the wheels would look like a sourced ROS 2 by now.
  case ${SAFETY_CONTROLLER_RUNTIME-} in "$cache"/*) return ;; esac

  rcl_prefix=
  each_prefix note_rcl
  if [ -n "$rcl_prefix" ]; then
    name=sourced-${ROS_DISTRO:-unknown}
    set --
  else
    name=wheels-${SAFETY_CONTROLLER_DISTRO:-jazzy}
    set -- "$root/runtime/wheels/${name#wheels-}.txt"
  fi
  key=$({
    echo "$recipe $rcl_prefix"
    cat "$@" "$root/runtime/rclnodejs/package-lock.json" 2>/dev/null
  } | cksum)
  export SAFETY_CONTROLLER_RUNTIME="$cache/$name-${key%% *}"
}

enter_runtime() {
  runtime=$SAFETY_CONTROLLER_RUNTIME
  if [ -d "$runtime/ros" ]; then
    name=${runtime##*/wheels-}
    export ROS_DISTRO="${name%-*}" ROS_VERSION=2 ROS_PYTHON_VERSION=3
    append AMENT_PREFIX_PATH "$runtime/ros"
    prepend PATH "$runtime/ros/bin"
    for folder in "$runtime/ros/lib" "$runtime"/ros/lib/python3*/site-packages/ros_*.libs; do
      append LD_LIBRARY_PATH "$folder"
    done
  fi
  # Last, so that the real packages win wherever they are sourced.
  for prefix in "$runtime"/interfaces/*/; do
    append AMENT_PREFIX_PATH "${prefix%/}"
    append LD_LIBRARY_PATH "${prefix}lib"
    for folder in "$prefix"lib/python3*/site-packages "$prefix"local/lib/python3*/dist-packages; do
      append PYTHONPATH "$folder"
    done
  done
  # See src/setup/stubsStep.ts. They must come first, also after an overlay has been sourced.
  if [ -d "$runtime/stubs" ]; then
    case ${LD_LIBRARY_PATH-} in
      "$runtime/stubs/lib":*) ;;
      *) export LD_LIBRARY_PATH="$runtime/stubs/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" ;;
    esac
    prepend PATH "$runtime/stubs/bin"
  fi
  # See runtime/timed_wait.c. LD_PRELOAD cannot hold a path with a space, but can a bare name.
  if [ -e "$runtime/preload/libtimed_wait.so" ]; then
    case $runtime in
      *' '*) append LD_LIBRARY_PATH "$runtime/preload" && library=libtimed_wait.so ;;
      *) library=$runtime/preload/libtimed_wait.so ;;
    esac
    case :${LD_PRELOAD-}: in
      *:"$library":*) ;;
      *) export LD_PRELOAD="${LD_PRELOAD:+$LD_PRELOAD:}$library" ;;
    esac
  fi
  if [ -e "$runtime/ready" ]; then
    export SAFETY_CONTROLLER_RCLNODEJS="$runtime/node/node_modules/rclnodejs"
  else
    unset SAFETY_CONTROLLER_RCLNODEJS
  fi
}

# With these, `c++ node.cpp -lrcl` and CMake's find_package(rcl) need no paths.
add_build_paths() {
  each_prefix add_build_paths_of
  # The wheels' CMake targets name the real Python libraries, which the stubs replace at run time.
  case ${LDFLAGS-} in *allow-shlib-undefined*) return ;; esac
  if [ -d "$runtime/stubs" ]; then export LDFLAGS="-Wl,--allow-shlib-undefined ${LDFLAGS-}"; fi
}
add_build_paths_of() {
  append CMAKE_PREFIX_PATH "$1"
  append LIBRARY_PATH "$1/lib"
  append CPATH "$1/include"
  # Since Humble, a package's headers are in include/NAME/NAME.
  for folder in "$1"/include/*; do
    if [ -d "$folder/${folder##*/}" ]; then append CPATH "$folder"; fi
  done
}
