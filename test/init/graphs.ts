import { join } from 'node:path';
import { chooseRobot } from '../../src/tools/init/chooseRobot.js';
import { planFor } from '../../src/tools/init/plan.js';
import { readPresets } from '../../src/tools/init/presets.js';

export const PRESETS = readPresets(join(import.meta.dirname, '../../config/robots'));
export const TWIST = 'geometry_msgs/msg/Twist';
export const BOOL = 'std_msgs/msg/Bool';

/** A Nav2 robot. A topic has publishers `from`, subscribers `to`, and what `init` would measure. */
export const plainRobot = (ns = '') => ({
  [`${ns}/cmd_vel_nav`]: { type: TWIST, from: [`${ns}/controller_server`] },
  [`${ns}/cmd_vel`]: { type: TWIST, from: [`${ns}/velocity_smoother`], to: [`${ns}/base`] },
  [`${ns}/scan`]: { type: 'sensor_msgs/msg/LaserScan', from: [`${ns}/lidar`], rate: 2 },
  [`${ns}/odom`]: { type: 'nav_msgs/msg/Odometry', from: [`${ns}/base`], rate: 50 },
});

export function planOf(topics, namespace = '/') {
  const endpoints = (name, side) =>
    (topics[name][side] ?? []).map((node) => ({
      node,
      type: topics[name].type,
      reliable: true,
      latched: topics[name].latched ?? false,
    }));
  const robot = chooseRobot(
    {
      nodes: () => Object.values(topics).flatMap(({ from = [], to = [] }) => [...from, ...to]),
      topics: () => Object.entries(topics).map(([name, { type }]) => ({ name, types: [type] })),
      publishersOf: (name) => endpoints(name, 'from'),
      subscribersOf: (name) => endpoints(name, 'to'),
    },
    namespace,
  );
  for (const topic of robot.topics) {
    const {
      rate,
      value,
      frames,
      usualGap = rate ? 1 / rate : 0,
      longestGap = usualGap,
    } = topics[topic.name];
    topic.traffic = {
      count: rate ? 10 : Number(value !== undefined),
      rate,
      usualGap,
      longestGap,
      value,
      frames,
    };
  }
  return planFor(robot, PRESETS);
}
