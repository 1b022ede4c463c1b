#!/bin/sh
# Runs test/interlock against mutants of src/interlock. Usage: mutate.sh [STRYKER'S OPTIONS]
set -eu
tool=scripts/mutation
sh scripts/bootstrap.sh
installed=$tool/node_modules/.package-lock.json
if [ ! -e $installed ] || [ -n "$(find $tool/package-lock.json -newer $installed)" ]; then
  npm ci --prefix $tool --ignore-scripts --no-audit --no-fund --loglevel=error >&2
fi
exec $tool/node_modules/.bin/stryker run $tool/stryker.config.js "$@"
