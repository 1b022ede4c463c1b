import { parameter, useSimTime } from '../config/parameter.js';

/** The parameters of the node `safety_monitor`. The names are sentor's. */
export const monitorParameters = {
  safe_operation_timeout: parameter.double(
    10,
    'Seconds of unbroken health before a heartbeat rises.',
  ),
  auto_safety_tagging: parameter.bool(
    true,
    'If false, a heartbeat rises only through its override service.',
  ),
  safety_pub_rate: parameter.double(10, 'Heartbeats a second.', { min: 1, max: 50 }),
  // Not `latch_file`: set under `/**` for the controller, that would reach this node too.
  monitor_latch_file: parameter.string(
    '',
    'Keeps latches across a restart. By default it is in ROS_HOME.',
  ),
  monitor_frame_prefix: parameter.string(
    '',
    'Such as robot1/. It goes before the frames of transform checks, except map, world, earth and utm.',
  ),
  monitor_is_alone: parameter.bool(
    false,
    'No other robot is on the domain, so every node and diagnostic counts, whatever its namespace.',
  ),
  use_sim_time: useSimTime,
};
