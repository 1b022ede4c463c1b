import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { namespaceIn } from '../config/rosArgs.js';
import { UserError } from '../config/userError.js';
import { openBag } from '../formats/bag/index.js';
import { createNode } from '../ros/node.js';
import { chosenRuntime } from '../setup/runtime.js';
import { controllerFile } from '../tools/init/controllerFile.js';
import { instructions } from '../tools/init/instructions.js';
import { monitorFile } from '../tools/init/monitorFile.js';
import { prepareFolder, writeNewFiles } from '../tools/init/newFiles.js';
import { planFor } from '../tools/init/plan.js';
import { readPresets } from '../tools/init/presets.js';
import { readRobot } from '../tools/init/readRobot.js';
import type { Robot } from '../tools/init/robot.js';
import { WATCH_SECONDS, watchRobot } from '../tools/init/watchRobot.js';
import { printable } from '../tools/status/terminal.js';
import { showProgress } from './showProgress.js';

export const help = `Usage: safety-controller init DIR [--bag BAG] [--ros-args ...]

Watches the running robot for ${WATCH_SECONDS} s, and writes safety_controller.yaml and monitor.yaml for it into
DIR. Then it prints how to start them, and the one change that puts the gate before the base.
The files start with enforce: false. It only listens, and overwrites nothing.

  --bag BAG  Learn from a recording instead, with no ROS. A few minutes of driving, with some
             stops, give far better limits.

A single robot is found in any namespace. Of several, name one.

Example:
  safety-controller init safety --ros-args -r __ns:=/robot1`;

async function watch(rosArgs: string[]): Promise<Robot> {
  const node = await createNode({ name: `_safety_init_${process.pid}`, rosArgs });
  console.log(`Watching the robot for ${WATCH_SECONDS} s ...`);
  return watchRobot(node).finally(() => node.close());
}

async function read(path: string, rosArgs: string[]): Promise<Robot> {
  const bag = await openBag(path);
  console.log(`Reading ${((bag.end - bag.start) / 1000).toFixed(0)} s of ${path} ...`);
  const robot = await readRobot(bag, namespaceIn(rosArgs), showProgress).finally(() => bag.close());
  for (const warning of bag.warnings) console.log(printable([`Warning: ${warning}.`]));
  return robot;
}

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const options = { bag: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [given, ...more] = positionals;
  if (!given || more.length > 0) throw new UserError(`init needs one folder.\n\n${help}`);
  const folder = resolve(given);
  const paths = {
    controller: join(folder, 'safety_controller.yaml'),
    monitor: join(folder, 'monitor.yaml'),
  };
  await prepareFolder(folder, Object.values(paths));
  const presets = readPresets(join(chosenRuntime().sources, '../config/robots'));

  const robot = await (values.bag === undefined ? watch(rosArgs) : read(values.bag, rosArgs));
  const plan = planFor(robot, presets);
  await writeNewFiles({
    [paths.controller]: controllerFile(plan),
    [paths.monitor]: monitorFile(plan),
  });
  console.log(printable(instructions(plan, paths, values.bag).split('\n')));
  return 0;
}
