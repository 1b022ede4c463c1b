import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn, remove } from './files.js';
import { rosPrefixes, type Runtime } from './runtime.js';
import type { Step } from './step.js';

const SUFFIX = '__rosidl_generator_py.so';

// Starts the Python that it hides, without the stubs of this runtime or of one that it is built on.
const PYTHON = `#!/bin/sh
without() { printf %s "$1" | tr : '\\n' | grep -vE '/(wheels|sourced)-[^/]*/stubs/' | paste -sd: -; }
LD_LIBRARY_PATH=$(without "$LD_LIBRARY_PATH")
exec "$(PATH=$(without "$PATH") && command -v python3)" "$@"
`;

/** True for a ROS 2 built as wheels, whose Python libraries leave it to Python to bring libpython. */
export function areWheels(prefixes: string[]): boolean {
  const library = prefixes
    .map((prefix) => join(prefix, 'lib', `librcl_interfaces${SUFFIX}`))
    .find((file) => existsSync(file));
  return library !== undefined && !readFileSync(library).includes('libpython');
}

/**
 * librcl links each interface package's Python library, and in the wheels those load only inside
 * Python. Nothing else calls them, so empty libraries of the same names go first on the search
 * path, along with a `python3` that takes them off it again.
 */
export function stubsStep(runtime: Runtime): Step[] {
  const prefixes = rosPrefixes(runtime);
  if (!areWheels(prefixes)) return [];
  const stubs = join(runtime.folder, 'stubs');
  const missing = prefixes
    .flatMap((prefix) => namesIn(join(prefix, 'lib')))
    .filter((name) => name.endsWith(SUFFIX) && !existsSync(join(stubs, 'lib', name)));
  return [
    {
      id: 'stubs',
      name: "the wheels' use outside Python",
      inputs: PYTHON,
      isIntact: () => missing.length === 0,
      async build(run) {
        const empty = join(stubs, 'empty.so');
        for (const name of ['bin', 'lib']) mkdirSync(join(stubs, name), { recursive: true });
        writeFileSync(join(stubs, 'bin/python3'), PYTHON, { mode: 0o755 });
        writeFileSync(join(stubs, 'bin/python'), PYTHON, { mode: 0o755 });
        if (namesIn(join(stubs, 'lib')).length === 0) {
          await run(['sh', '-c', '${CXX:-g++} -shared -x c++ /dev/null -o "$0"', empty]);
        }
        for (const name of missing) {
          remove(join(stubs, 'lib', name));
          symlinkSync('../empty.so', join(stubs, 'lib', name));
        }
      },
    },
  ];
}
