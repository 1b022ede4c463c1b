import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { replay } from '../../src/tools/replay/replay.js';
import { scratchFolder, START_MS, writeMcap } from '../formats/writeBag.js';

export const BOOL = 'std_msgs/msg/Bool';
export const RANGE = 'sensor_msgs/msg/Range';
export const SCAN = 'sensor_msgs/msg/LaserScan';
export const TWIST = 'geometry_msgs/msg/Twist';
export const ODOMETRY = 'nav_msgs/msg/Odometry';

export const between = (at, from, to) => at >= from && at < to;
export const stampAt = (at) => ({
  sec: START_MS / 1000 + Math.floor(at),
  nanosec: Math.round((at % 1) * 1e9),
});

/** Each stream is [type, Hz, at => message or nothing, more of the topic]. */
export function messagesOf(seconds, streams) {
  const messages = Object.entries(streams).flatMap(([topic, [, rate, messageAt = () => ({})]]) =>
    Array.from({ length: Math.floor(seconds * rate) + 1 }, (_, index) => index / rate)
      .map((at) => ({ topic, at, message: messageAt(at) }))
      .map((each) => (each.message instanceof Uint8Array ? { ...each, bytes: each.message } : each))
      .filter(({ message }) => message),
  );
  return messages.sort((a, b) => a.at - b.at);
}

export function bagOf(seconds, streams, folder = scratchFolder()) {
  const topics = Object.fromEntries(
    Object.entries(streams).map(([name, [type, , , more]]) => [name, { type, ...more }]),
  );
  return writeMcap(join(folder, 'bag.mcap'), topics, messagesOf(seconds, streams));
}

/** Writes the two files, and returns the arguments that name them. */
export function filesFor({ parameters = {}, checks, reactions }, folder = scratchFolder()) {
  const [controller, monitor] = ['controller.yaml', 'monitor.yaml'].map((it) => join(folder, it));
  const ros__parameters = {
    require_robot_state: false,
    require_autonomous_mode: false,
    ...parameters,
  };
  writeFileSync(controller, JSON.stringify({ '/**/safety_controller': { ros__parameters } }));
  if (checks) writeFileSync(monitor, JSON.stringify({ checks, reactions }));
  return {
    monitorFiles: checks ? [monitor] : [],
    rosArgs: ['--ros-args', '--params-file', controller],
  };
}

export async function replayWith(bag, files = {}, more = []) {
  const { monitorFiles, rosArgs } = filesFor(files);
  return replay(await bag, { monitorFiles, rosArgs: [...rosArgs, ...more] });
}

/** To the tenth of a second. */
export const storyOf = ({ episodes }) =>
  episodes.map(
    ({ reaction, cause, start, end }) =>
      `${reaction} ${cause} ${start.toFixed(1)}-${end.toFixed(1)}`,
  );
