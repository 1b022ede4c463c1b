import { qualify } from '../../ros/graph.js';
import type { Preset } from './presets.js';
import {
  findTopic,
  isNav2,
  isOnlooker,
  nodesOf,
  shortName,
  type Robot,
  type Topic,
} from './robot.js';
import { isVelocity } from './sensors.js';

/** The end of Nav2's chain comes first. */
const LAST_IN_CHAIN = ['collision_monitor', 'velocity_smoother', 'controller_server'];
const GATE_OUTPUT = 'cmd_vel_filtered';

/** Where the gate goes. Topics are named as in the files. */
export interface Wiring {
  /** What Nav2 publishes today. */
  source: string;
  input: string;
  output: string;
  /** The one change to the robot that puts the gate in, as a sentence. */
  step: string;
  /** Something other than the gate may move the base afterwards. */
  hasOtherDrivers: boolean;
}

function nav2Output(robot: Robot): string {
  const velocities = robot.topics.filter(isVelocity);
  for (const last of LAST_IN_CHAIN) {
    const topic = velocities.find(({ publishers }) =>
      publishers.some(({ node }) => node.endsWith(`/${last}`)),
    );
    if (topic) return shortName(robot, topic.name);
  }
  const recorded = velocities.find(({ name }) => robot.isRecorded && name.includes('cmd_vel'));
  return recorded && !findTopic(robot, 'cmd_vel') ? shortName(robot, recorded.name) : 'cmd_vel';
}

/** A vendor's base keeps its topic, so Nav2 moves. */
function aroundVendor(robot: Robot, source: string, { parameters }: Preset): Wiring {
  const { cmd_vel_in_topic: input, cmd_vel_out_topic: output } = parameters;
  const [from, to] = [source, input].map((name) => qualify(robot.namespace, name));
  const senders = nodesOf(findTopic(robot, source)?.publishers.filter(isNav2) ?? []);
  const step =
    from === to
      ? `None is needed while Nav2 publishes on ${to}.`
      : `Make ${senders.join(', ') || 'Nav2'} publish on ${to} in place of ${from}. ` +
        'Name the node in each remapping, or the smoother is rewired too.';
  return { source, input, output, step, hasOtherDrivers: true };
}

/** Any other base moves, which takes one remapping. */
function beforeBase(robot: Robot, source: string): Wiring {
  const output = source === GATE_OUTPUT ? 'cmd_vel_gated' : GATE_OUTPUT;
  const [from, to] = [source, output].map((name) => qualify(robot.namespace, name));
  const listenersOf = (topic: string): string[] =>
    nodesOf(
      findTopic(robot, topic)?.subscribers.filter((each) => !isNav2(each) && !isOnlooker(each)) ??
        [],
    );
  const [bases, wired] = [listenersOf(source), listenersOf(output)];
  const step =
    bases.length === 0 && wired.length > 0
      ? `None is needed: ${wired.join(', ')} already listens to ${to}.`
      : `Make ${bases.join(', ') || 'the base'} listen to ${to} in place of ${from}, ` +
        `such as with -r ${source}:=${output}.`;
  // A bag shows a mux only by its other inputs.
  const isTeleop = (topic: Topic): boolean =>
    isVelocity(topic) && /joy|teleop|key_vel/.test(topic.name) && topic.name !== from;
  const hasOtherDrivers = robot.isRecorded
    ? robot.topics.some(isTeleop)
    : [...bases, ...wired].some((name) => name.includes('mux'));
  return { source, input: source, output, step, hasOtherDrivers };
}

export function planWiring(robot: Robot, presets: readonly Preset[]): Wiring {
  const source = nav2Output(robot);
  const vendor = presets.find(({ isBase }) => isBase);
  return vendor ? aroundVendor(robot, source, vendor) : beforeBase(robot, source);
}
