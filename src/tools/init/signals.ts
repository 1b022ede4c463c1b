import { BOOL, STRING } from '../../ros/stdMessages.js';
import { findTopic, isOurNode, shortName, type Robot, type Topic } from './robot.js';

const STANDARD_INPUTS = [
  { name: 'robot_state', usualTopic: 'robot_state', type: STRING, isHeartbeat: false },
  { name: 'autonomous_mode', usualTopic: 'autonomous_mode', type: BOOL, isHeartbeat: false },
  { name: 'safety_heartbeat', usualTopic: 'safety/heartbeat', type: BOOL, isHeartbeat: true },
  { name: 'warning_heartbeat', usualTopic: 'warning/heartbeat', type: BOOL, isHeartbeat: true },
];

/** One of the four inputs. `topic` is there if somebody publishes it with the right type. */
export type StandardInput = (typeof STANDARD_INPUTS)[number] & { topic?: Topic };

export function inputsOf(robot: Robot): StandardInput[] {
  return STANDARD_INPUTS.map((input) => {
    const topic = findTopic(robot, input.usualTopic);
    const exists = topic?.type === input.type && topic.publishers.length > 0;
    return { ...input, topic: exists ? topic : undefined };
  });
}

/** Beside another publisher of a heartbeat, our monitor would hide that one's death. */
export const needsOurMonitor = (robot: Robot): boolean =>
  !inputsOf(robot).some(({ isHeartbeat, topic }) => isHeartbeat && topic);

const SOUNDS_LIKE_A_STOP =
  /(^|[/_])(e|em|p|run|safety|soft|hard)?_?stop(ped)?($|[/_])|emergency|protective|bump|cliff|hazard|wheel_?drop|dead_?man|kill_?switch|output_paths/i;
const TYPE_SOUNDS_LIKE_A_STOP = /E[Ss]top|Emergency|Safety|Protective|Bump|Cliff|Hazard/;

/** Topics that a person should look at. Their names do not say which value means stop. */
export const likelyStops = (robot: Robot): Topic[] =>
  robot.topics.filter(
    ({ name, type, publishers }) =>
      publishers.some((each) => !isOurNode(each)) &&
      (SOUNDS_LIKE_A_STOP.test(shortName(robot, name)) || TYPE_SOUNDS_LIKE_A_STOP.test(type)),
  );
