#!/bin/sh
# Usage: download.sh FOLDER
# Fetches all that a build downloads. With SAFETY_CONTROLLER_DOWNLOADS=FOLDER it then needs no network.
set -eu
[ $# = 1 ] || { echo 'Usage: download.sh FOLDER' >&2 && exit 2; }
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=runtime/environment.sh
. "$root/runtime/environment.sh"
# shellcheck source=runtime/node.sh
. "$root/runtime/node.sh"

folder=$(readlink -m -- "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export SAFETY_CONTROLLER_DOWNLOADS="$folder" SAFETY_CONTROLLER_CACHE="$scratch"

# Also where PATH has a Node.js: the machine that builds may have none.
pip_pinned download --dest "$folder/node" -r "$root/runtime/node.txt"
use_node_to_build
for project in "$root" "$root/runtime/rclnodejs"; do
  cp "$project/package.json" "$project/package-lock.json" "$scratch"
  npm ci --prefix "$scratch" --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error
done

find_runtime
case $name in
  wheels-*)
    pip_pinned download --dest "$folder/wheels" \
      -r "$root/runtime/wheels/build.txt" -r "$root/runtime/wheels/${name#wheels-}.txt"
    ;;
esac
echo "To build with no network, set SAFETY_CONTROLLER_DOWNLOADS=$folder"
