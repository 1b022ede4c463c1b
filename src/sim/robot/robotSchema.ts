import { parameter, useSimTime } from '../../config/parameter.js';
import { faultsParameter } from '../faultsParameter.js';

const { bool, double, name } = parameter;

export const ROBOT_NODE = 'sim_robot';
export const ROBOT_FAULTS = [
  'silent_scan',
  'blind_scan',
  'frozen_scan',
  'frozen_localisation',
  'ignore_commands',
  'creep',
  'run_away',
  'stuck',
] as const;
export type RobotFault = (typeof ROBOT_FAULTS)[number];

export const robotSchema = {
  cmd_vel_topic: name('cmd_vel_filtered', 'What the base listens to.'),
  enable_stamped_cmd_vel: bool(false, 'TwistStamped in place of Twist.'),
  cmd_vel_timeout: double(
    0,
    'Brakes after this many seconds of silence. At 0, only a zero stops it.',
  ),
  linear_acceleration: double(2.5, 'Limits speeding up and braking, in m/s^2.', { min: 0.01 }),
  angular_acceleration: double(5, 'The same in rad/s^2.', { min: 0.01 }),
  publish_map: bool(true, 'Publishes map, and map -> odom, in place of localisation.'),
  use_sim_time: useSimTime,
  faults: faultsParameter(ROBOT_FAULTS),
};
