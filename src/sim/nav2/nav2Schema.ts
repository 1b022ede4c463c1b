import { parameter, type ValuesOf } from '../../config/parameter.js';
import { faultsParameter } from '../faultsParameter.js';

const { bool, double, names } = parameter;

export const MANAGER_NODE = 'lifecycle_manager_navigation';

/** In Jazzy's order, where the smoother goes down before the controller that feeds it. */
export const SERVER_NODES = [
  'controller_server',
  'planner_server',
  'behavior_server',
  'velocity_smoother',
  'bt_navigator',
  'waypoint_follower',
] as const;

export type ServerName = (typeof SERVER_NODES)[number];

export const NAV2_NODES = [...SERVER_NODES, MANAGER_NODE] as const;
export type Nav2Node = (typeof NAV2_NODES)[number];

export const NAV2_FAULTS = [
  'hang_on_activate',
  'hang_on_deactivate',
  'refuse_activate',
  'refuse_deactivate',
  'lose_replies',
  'miss_states',
  'ignore_cancel',
  'abandon_path',
  'block',
] as const;

export type Nav2Fault = (typeof NAV2_FAULTS)[number];

/** One schema for all nodes, so that a plain `-p` suits each. `-p NODE:name:=value` reaches one. */
export const nav2Schema = {
  node_names: names(SERVER_NODES, "The manager's servers, in activation order."),
  autostart: bool(true, 'The manager brings its servers up by itself.'),
  bond_timeout: double(4, 'Seconds of silence that break a bond. 0 turns bonds off.'),
  attempt_respawn_reconnection: bool(
    true,
    'The manager starts everything again after a broken bond.',
  ),
  bond_respawn_max_duration: double(10, 'For how many seconds it tries that.'),
  transition_time: double(0.01, 'Seconds that each transition of a server takes.', { live: 'any' }),
  enable_stamped_cmd_vel: bool(false, 'TwistStamped in place of Twist.'),
  faults: faultsParameter(NAV2_FAULTS),
};

export type Nav2Parameters = ValuesOf<typeof nav2Schema>;
