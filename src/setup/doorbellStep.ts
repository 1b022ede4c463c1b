import { cpSync, existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { nodeGypCommand } from './addonStep.js';
import { emptyFolder, filesUnder, fingerprint, remove } from './files.js';
import type { Runtime } from './runtime.js';
import type { Step } from './step.js';

/** Compiles our own small addon, which uses rclnodejs's headers. */
export function doorbellStep(runtime: Runtime): Step {
  const sources = join(runtime.sources, 'doorbell');
  const project = join(runtime.folder, 'node');
  const [scratch, addon] = [join(project, 'doorbell'), join(project, 'doorbell.node')];
  return {
    id: 'doorbell',
    title: 'Compiling the doorbell',
    inputs: fingerprint(filesUnder(sources).sort()),
    isIntact: () => existsSync(addon),
    async build(run) {
      emptyFolder(scratch);
      cpSync(sources, scratch, { recursive: true });
      await run(nodeGypCommand(project, scratch));
      renameSync(join(scratch, 'build/Release/doorbell.node'), addon);
      remove(scratch);
    },
  };
}
