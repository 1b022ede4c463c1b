import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { loadParameters } from '../../src/config/loadParameters.js';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { controllerFile } from '../../src/tools/init/controllerFile.js';
import { instructions } from '../../src/tools/init/instructions.js';
import { monitorFile } from '../../src/tools/init/monitorFile.js';
import { scratchFolder } from '../formats/writeBag.js';

/** Writes both files, holds them to `check --strict`, and reads them back. */
export function writeAndCheck(plan, edit = (text) => text) {
  const folder = scratchFolder();
  const paths = { controller: join(folder, 'my c.yaml'), monitor: join(folder, 'my m.yaml') };
  const text = edit(controllerFile(plan));
  writeFileSync(paths.controller, text);
  writeFileSync(paths.monitor, monitorFile(plan));
  const { warnings, refusals, config } = checkFiles(Object.values(paths), {});
  if (warnings.length + refusals.length > 0) throw new Error([...warnings, ...refusals].join('\n'));
  const { values } = loadParameters(controllerSchema, [{ type: 'file', path: paths.controller }], {
    fullName: '/safety_controller',
  });
  const checks = Object.fromEntries(config.checks.map((check) => [check.name, check]));
  return { text, values, checks, paths, printed: instructions(plan, paths) };
}
