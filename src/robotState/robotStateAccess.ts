import { CAUSES_TOPIC } from '../formats/causes.js';
import { parameterisedNodeAccess, publishes, subscribes, type Access } from '../ros/access.js';

export const STATE_TOPICS = ['robot_state', 'autonomous_mode'];
/** Whoever publishes these can enable the robot. */
export const STATE_COMMANDS = ['set_state', 'set_mode', 'deadman_button'];

/** Every endpoint that the node may create. */
export const robotStateAccess = (parameters: { use_sim_time: boolean }): Access[] => [
  ...parameterisedNodeAccess(parameters),
  ...publishes(...STATE_TOPICS, CAUSES_TOPIC),
  ...subscribes('safety/heartbeat', 'warning/heartbeat', ...STATE_COMMANDS),
];
