#!/bin/sh
# Bundles bench/NAME/main.ts and runs it in the ROS runtime. Usage: bench.sh NAME [ARGUMENTS]
set -eu
name=$1
shift
bundle=node_modules/.cache/bench/$name.mjs
sh scripts/bootstrap.sh
node_modules/.bin/esbuild "bench/$name/main.ts" --bundle --packages=external --platform=node \
  --format=esm --log-level=warning --outfile="$bundle"
exec bin/safety-controller exec node "$bundle" "$@"
