#!/bin/sh
# Usage: with-node.sh PROGRAM [ARGUMENTS]
# Runs a build tool with a suitable Node.js and npm on PATH, which it installs if there is none.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=runtime/environment.sh
. "$root/runtime/environment.sh"
# shellcheck source=runtime/node.sh
. "$root/runtime/node.sh"
use_node_to_build
exec "$@"
