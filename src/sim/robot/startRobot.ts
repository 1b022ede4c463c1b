import { createParameterisedNode } from '../../ros/parameterisedNode.js';
import type { Closable } from '../../ros/rosNode.js';
import { createTimers } from '../timers.js';
import {
  advance,
  approach,
  ORIGIN,
  STILL,
  toPoseMessage,
  toTwist,
  type Velocity,
} from '../motion.js';
import { subscribeVelocity } from '../velocityTopic.js';
import { publishFrames } from './publishFrames.js';
import { ROBOT_NODE, robotSchema, type RobotFault } from './robotSchema.js';
import { scanFrom } from './room.js';

const ODOMETRY_PERIOD_MS = 40;
const SCAN_PERIOD_MS = 100;
/** What the wheels do under these faults, whatever they are told. */
const FORCED: [RobotFault, Velocity][] = [
  ['stuck', STILL],
  ['run_away', { linear: 1, angular: 0 }],
  ['creep', { linear: 0.1, angular: 0 }],
];

/** A differential-drive base with odometry and a laser. It keeps its last command, as careless bases do. */
export async function startRobot(rosArgs: readonly string[]): Promise<Closable> {
  const { node, parameters } = await createParameterisedNode(ROBOT_NODE, robotSchema, rosArgs);
  const has = (fault: RobotFault): boolean => parameters.faults.includes(fault);
  const acceleration = {
    linear: parameters.linear_acceleration,
    angular: parameters.angular_acceleration,
  };
  const odometry = node.publisher('nav_msgs/msg/Odometry', 'odom');
  const scan = node.publisher('sensor_msgs/msg/LaserScan', 'scan');
  const frames = publishFrames(node, parameters.publish_map);
  const timers = createTimers();
  let [pose, velocity, command] = [ORIGIN, STILL, STILL];
  let [movedAt, commandedAt] = [performance.now(), 0];
  let seen = scanFrom(pose);

  function moveUntil(now: number): void {
    const timeout = parameters.cmd_vel_timeout * 1000;
    if (timeout > 0 && now - commandedAt > timeout) command = STILL;
    const seconds = (now - movedAt) / 1000;
    const [, target = command] = FORCED.find(([fault]) => has(fault)) ?? [];
    velocity = approach(velocity, target, acceleration, seconds);
    pose = advance(pose, velocity, seconds);
    movedAt = now;
  }

  subscribeVelocity(
    node,
    parameters.cmd_vel_topic,
    parameters.enable_stamped_cmd_vel,
    (received) => {
      if (has('ignore_commands')) return;
      moveUntil(performance.now());
      [command, commandedAt] = [received, movedAt];
    },
  );

  timers.every(ODOMETRY_PERIOD_MS, () => {
    moveUntil(performance.now());
    frames.move(pose);
    odometry.publish({
      header: { stamp: node.now(), frame_id: 'odom' },
      child_frame_id: 'base_footprint',
      pose: { pose: toPoseMessage(pose) },
      twist: { twist: toTwist(velocity) },
    });
  });

  timers.every(SCAN_PERIOD_MS, () => {
    if (!has('frozen_localisation')) frames.localise();
    if (!has('frozen_scan')) seen = scanFrom(pose);
    if (has('silent_scan')) return;
    const blinded = has('blind_scan') && { ranges: seen.ranges.map(() => Infinity) };
    scan.publish({ header: { stamp: node.now(), frame_id: 'base_scan' }, ...seen, ...blinded });
  });

  node.log.info(`listening to ${node.resolve(parameters.cmd_vel_topic)}`);
  return {
    close() {
      timers.stop();
      node.close();
    },
  };
}
