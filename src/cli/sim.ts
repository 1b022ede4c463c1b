import { parseArgs } from 'node:util';
import { didYouMean } from '../config/didYouMean.js';
import type { ParameterSchema } from '../config/parameter.js';
import { UserError } from '../config/userError.js';
import type { Closable } from '../ros/rosNode.js';
import { NAV2_NODES, nav2Schema, type Nav2Node } from '../sim/nav2/nav2Schema.js';
import { startNav2 } from '../sim/nav2/startNav2.js';
import { robotSchema } from '../sim/robot/robotSchema.js';
import { startRobot } from '../sim/robot/startRobot.js';
import { untilSignalled } from './untilSignalled.js';

const listParameters = (schema: ParameterSchema): string =>
  Object.entries(schema)
    .map(
      ([name, { description, choices }]) =>
        `  ${name.padEnd(30)}${choices?.join(', ') ?? description}`,
    )
    .join('\n');

export const help = `Usage: safety-controller sim robot [--ros-args ...]
       safety-controller sim nav2 [--only NODE]... [--without NODE]... [--ros-args ...]

Runs one part of the demo's world, on the ROS domain of this shell. Keep it away from a real
robot's domain: the Nav2 stand-in publishes cmd_vel.

robot is a base with odometry, a laser and frames, in an empty room. Its parameters:
${listParameters(robotSchema)}

nav2 is a stand-in with Nav2's names, wire types and bad habits. Its nodes can be split
over processes:
  ${NAV2_NODES.join('\n  ')}
Their parameters:
${listParameters(nav2Schema)}

faults can be set on any node while it runs.

Example:
  safety-controller sim nav2 --ros-args -p bond_timeout:=0 -p planner_server:faults:=[refuse_deactivate]`;

function toNode(name: string): Nav2Node {
  const node = NAV2_NODES.find((known) => known === name);
  if (!node)
    throw new UserError(`the stand-in has no node "${name}". ${didYouMean(name, NAV2_NODES)}`);
  return node;
}

function start([part, ...args]: string[], rosArgs: string[]): Promise<Closable> {
  if (part === 'robot') {
    parseArgs({ args });
    return startRobot(rosArgs);
  }
  if (part !== 'nav2')
    throw new UserError('sim needs "robot" or "nav2". See: safety-controller sim --help');
  const list = { type: 'string', multiple: true } as const;
  const { only = [...NAV2_NODES], without = [] } = parseArgs({
    args,
    options: { only: list, without: list },
  }).values;
  const [wanted, unwanted] = [only.map(toNode), without.map(toNode)];
  const names = NAV2_NODES.filter((name) => wanted.includes(name) && !unwanted.includes(name));
  if (names.length === 0) throw new UserError('--only and --without leave no node to run');
  return startNav2(names, rosArgs);
}

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const signalled = untilSignalled();
  const running = await start(args, rosArgs);
  await signalled;
  running.close();
  return 0;
}
