#!/bin/sh
# Brings a checkout's node_modules and dist up to date, from nothing if need be.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=runtime/environment.sh
. "$root/runtime/environment.sh"
# shellcheck source=runtime/node.sh
. "$root/runtime/node.sh"
use_node_to_build
cd "$root"

# One at a time: a second npm would delete what the first is installing.
if command -v flock >/dev/null; then exec 9<scripts/bootstrap.sh && flock 9; fi

# npm writes this file last, so an interrupted install has none.
installed=node_modules/.package-lock.json
if [ ! -e $installed ]; then
  echo 'Installing the npm packages' >&2
  npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error >&2
elif [ -n "$(find package-lock.json -newer $installed)" ]; then
  npm install --include=dev --ignore-scripts --no-audit --no-fund --no-save >&2
  touch $installed
fi
node scripts/build.js
