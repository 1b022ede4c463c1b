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

robot is a base with odometry, a laser and frames, in an empty room. Where tf2_msgs is installed, it
adds the frames and the map that real Nav2 needs. Its parameters:
${listParameters(robotSchema)}

nav2 is a stand-in with Nav2's names, wire types and bad habits. Its nodes can be split
over processes:
  ${NAV2_NODES.join('\n  ')}
Their parameters:
${listParameters(nav2Schema)}

Its habits:
  the manager        serves one request at a time, waits for a transition with no limit and rolls
                     nothing back. After a broken bond it resets every server and starts them all.
  waypoint_follower  answers a cancelled leg with the next one. A live route blocks its deactivation.
  bt_navigator       reports success when its path is cancelled from outside, and answers a failure
                     with recoveries that move the robot.
  behavior_server    cannot be deactivated while a behavior runs, and sends no zero afterwards.
  velocity_smoother  sends no zero when deactivated, and moves the robot again when activated.
It has no costmaps, path planning, feedback, undocking or collision monitor. behavior_server serves
dock_robot, as a NavigateToPose where Nav2's own type is not installed. Transitions take milliseconds,
where Nav2's PAUSE takes over a second, and the bonds use a topic of their own.

faults can be set on any node while it runs. While one is set:
  hang_on_activate, hang_on_deactivate  the server's transition blocks, and get_state with it
  refuse_activate, refuse_deactivate    the server's transition fails
  ignore_cancel                         the server accepts a cancel, and the goal runs on
  abandon_path                          bt_navigator aborts, and leaves follow_path running
  lose_replies                          change_state or manage_nodes is carried out, and never answered
  block                                 lifecycle requests queue up
  miss_states                           the manager loses the reply to get_state, and ends its walk there
  silent_scan, blind_scan, frozen_scan  the robot sends no scans, only infinities, or the same scan
  frozen_localisation                   it sends no new map -> odom
  ignore_commands                       it keeps its speed
  creep, run_away, stuck                it goes at 0.1, 1 or 0 m/s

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
