#!/bin/sh
# Usage: with_cache.sh FOLDER PROGRAM [ARGUMENTS]
# Runs a build tool with its runtime and Node.js in FOLDER, unless the user has chosen another.
export SAFETY_CONTROLLER_CACHE="${SAFETY_CONTROLLER_CACHE:-$1}"
shift
# colcon would show progress on stderr as a warning.
output=$("$@" 2>&1) || { echo "$output" >&2 && exit 1; }
echo "$output"
