import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { UserError } from '../config/userError.js';
import { createNode } from '../ros/node.js';
import { chosenRuntime } from '../setup/runtime.js';
import { controllerFile } from '../tools/init/controllerFile.js';
import { instructions } from '../tools/init/instructions.js';
import { monitorFile } from '../tools/init/monitorFile.js';
import { prepareFolder, writeNewFiles } from '../tools/init/newFiles.js';
import { planFor } from '../tools/init/plan.js';
import { readPresets } from '../tools/init/presets.js';
import { WATCH_SECONDS, watchRobot } from '../tools/init/watchRobot.js';

export const help = `Usage: safety-controller init DIR [--ros-args ...]

Watches the running robot for ${WATCH_SECONDS} s, and writes safety_controller.yaml and monitor.yaml for it into
DIR. Then it prints how to start them, and the one change that puts the gate before the base.
The files start with enforce: false. It only listens, and overwrites nothing.

A single robot is found in any namespace. Of several, name one.

Example:
  safety-controller init safety --ros-args -r __ns:=/robot1`;

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const [given, ...more] = parseArgs({ args, allowPositionals: true }).positionals;
  if (!given || more.length > 0) throw new UserError(`init needs one folder.\n\n${help}`);
  const folder = resolve(given);
  const paths = {
    controller: join(folder, 'safety_controller.yaml'),
    monitor: join(folder, 'monitor.yaml'),
  };
  await prepareFolder(folder, Object.values(paths));
  const presets = readPresets(join(chosenRuntime().sources, '../config/robots'));

  const node = await createNode({ name: `_safety_init_${process.pid}`, rosArgs });
  console.log(`Watching the robot for ${WATCH_SECONDS} s ...`);
  const robot = await watchRobot(node).finally(() => node.close());
  const plan = planFor(robot, presets);
  await writeNewFiles({
    [paths.controller]: controllerFile(plan),
    [paths.monitor]: monitorFile(plan),
  });
  console.log(instructions(plan, paths));
  return 0;
}
