import { parameter, useSimTime } from '../config/parameter.js';

/** RobotStateMachine's own node name, so that its parameter files still apply. */
export const ROBOT_STATE_NODE = 'robot_state_machine';

export const robotStateParameters = {
  autonomous_mode: parameter.bool(false, 'Start in autonomous mode, not in manual.'),
  start_up_time: parameter.double(3, 'Seconds from start-up to disabled.'),
  heartbeat_timeout: parameter.double(2, 'Seconds of silence on a heartbeat that disable.', {
    min: 0.05,
  }),
  deadman_timeout: parameter.double(0.5, 'Seconds of silence that count as a released button.', {
    min: 0.05,
  }),
  resume_delay: parameter.double(3, 'Seconds from the end of a warning until active again.'),
  publish_rate: parameter.double(10, 'Hz at which state and mode are repeated.', {
    min: 1,
    max: 100,
  }),
  use_sim_time: useSimTime,
};
