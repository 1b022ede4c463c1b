import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fingerprint } from './files.js';
import { rosPrefixes, type Runtime } from './runtime.js';
import type { Step } from './step.js';
import { areWheels } from './stubsStep.js';

const COMPILE = '${CXX:-g++} -O2 -shared -fPIC -pthread -x c "$0" -o "$1" -ldl';

/** Compiles the library that keeps the wheels' Fast DDS from hanging when a node closes. */
export function timedWaitStep(runtime: Runtime): Step[] {
  if (!areWheels(rosPrefixes(runtime))) return [];
  const source = join(runtime.sources, 'timed_wait.c');
  const library = join(runtime.folder, 'preload/libtimed_wait.so');
  return [
    {
      id: 'timed-wait',
      name: 'a hang in their Fast DDS',
      inputs: fingerprint([source]),
      isIntact: () => existsSync(library),
      async build(run) {
        mkdirSync(dirname(library), { recursive: true });
        // Running processes have the old one mapped.
        await run(['sh', '-c', COMPILE, source, `${library}.new`]);
        renameSync(`${library}.new`, library);
      },
    },
  ];
}
