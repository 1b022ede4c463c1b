#!/bin/sh
# Usage: check-package.sh [tarball|git] [SCENARIO]
# Installs the package into an empty folder outside the checkout, and uses it as a user would.
# `git` takes the last commit. The runtime is whichever this shell would get.
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/my robot"
cd "$scratch/my robot"

if [ "${1:-tarball}" = git ]; then
  source=git+file://$checkout
else
  (cd "$checkout" && npm pack --silent --pack-destination "$scratch" >/dev/null)
  source=$(echo "$scratch"/*.tgz)
fi
echo '{ "private": true, "type": "module" }' >package.json
npm install --no-audit --no-fund --prefer-offline "$source"

cd node_modules/nav2-safety-controller
for needed in LICENSE README.md clients/cpp/CMakeLists.txt clients/python/pyproject.toml \
  config/robots/clearpath.yaml runtime/node.txt; do
  [ -e $needed ] || { echo "The package lacks $needed" && exit 1; }
done
if find . -path ./node_modules -prune -o -type f -print |
  grep -E '^\./(src|test|bench|scripts|machines|\.ci)/|\.(pyc|map|tgz|node|so)$|\.test\.'; then
  echo 'Users do not need the files above' && exit 1
fi
cd ../..

cat >node.ts <<'END'
import { createAutonomyGuard, type GuardNode } from 'nav2-safety-controller';

export function guardOf(node: GuardNode): Promise<number> {
  // @ts-expect-error This passes only if the types are real, not `any`.
  createAutonomyGuard(node, { update_timeout: 'soon' });
  return createAutonomyGuard(node).run((signal) => Number(signal.aborted));
}
if (typeof createAutonomyGuard !== 'function') throw new Error('the library did not load');
END
"$checkout/node_modules/.bin/tsc" --strict --module nodenext --target es2023 \
  --typeRoots "$checkout/node_modules/@types" --types node node.ts
node node.js

# Each command is a chunk with imports of its own, so this finds a dependency that is not declared.
for command in $(node_modules/.bin/safety-controller --help | sed -n 's/^  \([a-z-]*\)  .*/\1/p'); do
  node_modules/.bin/safety-controller "$command" --help >/dev/null
done
# A pause of a busy machine is no fault of the package.
node_modules/.bin/safety-controller demo --scenario "${2:-activation}" --ros-args \
  -p stall_timeout:=30 -p update_timeout:=30 -p heartbeat_timeout:=30
