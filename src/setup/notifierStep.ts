import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { compileAddon, distroNumber } from './compileAddon.js';
import { fingerprint } from './files.js';
import type { Runtime } from './runtime.js';
import type { Step } from './step.js';

/** Compiles our own small addon, which uses rclnodejs's headers. */
export function notifierStep(runtime: Runtime): Step {
  const sources = [join(runtime.sources, 'notifier/notifier.cpp')];
  const project = join(runtime.folder, 'node');
  const addon = join(project, 'notifier.node');
  return {
    id: 'addon-notifier',
    name: 'the notifier',
    inputs: fingerprint(sources),
    isIntact: () => existsSync(addon),
    async build(run) {
      // Running processes have the old one mapped.
      const output = `${addon}.new`;
      const rosVersion = distroNumber(project, runtime.distro);
      await run(
        compileAddon({ project, sources, libraries: ['rcl', 'rcutils'], output }, rosVersion),
      );
      renameSync(output, addon);
    },
  };
}
