const pad =
  (length) =>
  (...pressed) => ({
    buttons: Array.from({ length }, (_, index) => Number(pressed.includes(index))),
  });
export const joy = pad(13);
const xbox = pad(15);
const hazards = (...types) => ({ detections: types.map((type) => ({ type })) });
const estops = (...states) => ({ estop_states: states.map((state) => ({ state })) });
const relayBoard = (changes = {}) => ({
  emergency_button_stop: false,
  scanner_stop: false,
  software_stop: false,
  emergency_state: 0,
  ...changes,
});
/** A scanner reports 20 paths. Here the first is the protective field, and the third a warning field. */
const paths = (...set) => Array.from({ length: 20 }, (_, index) => set.includes(index));
const fields = (...clear) => ({
  status: paths(...clear),
  is_safe: paths(0),
  is_valid: paths(0, 2),
});
const [ON, OFF] = [{ data: true }, { data: false }];

/**
 * For each preset: the topics of a healthy robot, and then messages with the permission that each
 * must lead to. A `null` message is silence.
 */
export const SAMPLES = {
  clearpath: {
    healthy: {
      'platform/emergency_stop': OFF,
      'platform/safety_stop': OFF,
      'joy_teleop/joy': joy(),
    },
    cases: [
      ['platform/emergency_stop', ON, 'stop'],
      ['platform/emergency_stop', null, 'stop'],
      ['platform/safety_stop', ON, 'stop'],
      ['platform/safety_stop', null, 'drive'],
      ['joy_teleop/joy', xbox(6), 'stop'],
      ['joy_teleop/joy', xbox(4), 'drive'],
      ['joy_teleop/joy', joy(4), 'stop'],
      ['joy_teleop/joy', joy(5), 'stop'],
      ['joy_teleop/joy', joy(0, 3, 6), 'drive'],
      ['joy_teleop/joy', { buttons: [] }, 'drive'],
      ['joy_teleop/joy', null, 'drive'],
    ],
  },
  deadman: {
    healthy: { joy: joy(4) },
    cases: [
      ['joy', joy(5), 'stop'],
      ['joy', { buttons: [] }, 'stop'],
      ['joy', null, 'stop'],
    ],
  },
  husarion: {
    healthy: { 'hardware/e_stop': OFF, 'twist_mux_controller/source': { data: 'autonomous' } },
    cases: [
      ['hardware/e_stop', ON, 'stop'],
      ['hardware/e_stop', null, 'drive'],
      ['twist_mux_controller/source', { data: 'manual' }, 'stop'],
      ['twist_mux_controller/source', { data: 'not_published' }, 'drive'],
    ],
  },
  neobotix: {
    healthy: { emergency_stop_state: relayBoard(), joy: joy() },
    cases: [
      ['emergency_stop_state', relayBoard({ emergency_button_stop: true }), 'stop'],
      ['emergency_stop_state', relayBoard({ scanner_stop: true }), 'stop'],
      ['emergency_stop_state', relayBoard({ software_stop: true }), 'stop'],
      ['emergency_stop_state', relayBoard({ emergency_state: 2 }), 'stop'],
      ['emergency_stop_state', null, 'stop'],
      ['joy', joy(5), 'stop'],
      ['joy', joy(4), 'drive'],
      ['joy', null, 'drive'],
    ],
  },
  pal: {
    healthy: { joy_priority: OFF, pause_navigation: OFF, stop_closing_loop: OFF },
    cases: [
      ['joy_priority', ON, 'stop'],
      ['pause_navigation', ON, 'hold'],
      ['stop_closing_loop', ON, 'hold'],
      ['pause_navigation', null, 'drive'],
    ],
  },
  polymath_pstop: {
    healthy: { 'machine_bridge/pstop_hb': { stop: false } },
    cases: [
      ['machine_bridge/pstop_hb', { stop: true }, 'stop'],
      ['machine_bridge/pstop_hb', null, 'stop'],
    ],
  },
  scout: {
    healthy: { '/scout_status': { vehicle_state: 0, control_mode: 1 } },
    cases: [
      ['/scout_status', { vehicle_state: 1, control_mode: 1 }, 'stop'],
      ['/scout_status', { vehicle_state: 2, control_mode: 1 }, 'stop'],
      ['/scout_status', { vehicle_state: 0, control_mode: 3 }, 'stop'],
      ['/scout_status', null, 'stop'],
    ],
  },
  sick_scanner: {
    healthy: { output_paths: fields(0, 2) },
    cases: [
      ['output_paths', fields(0), 'slow'],
      ['output_paths', fields(), 'hold'],
      ['output_paths', { ...fields(0, 2), is_valid: paths(2) }, 'hold'],
      ['output_paths', { status: [], is_safe: [], is_valid: [] }, 'hold'],
      ['output_paths', null, 'hold'],
    ],
  },
  spot: {
    healthy: { 'status/estop': estops(2, 2, 2) },
    cases: [
      ['status/estop', estops(2, 1, 2), 'stop'],
      ['status/estop', estops(2, 0), 'stop'],
      ['status/estop', estops(), 'stop'],
      ['status/estop', null, 'stop'],
    ],
  },
  stretch: {
    healthy: { is_runstopped: OFF, mode: { data: 'navigation' } },
    cases: [
      ['is_runstopped', ON, 'stop'],
      ['mode', { data: 'position' }, 'stop'],
      ['is_runstopped', null, 'stop'],
    ],
  },
  turtlebot4: {
    healthy: { wheel_status: { wheels_enabled: true }, hazard_detection: hazards() },
    cases: [
      ['wheel_status', { wheels_enabled: false }, 'stop'],
      ['wheel_status', null, 'stop'],
      ...[1, 2, 3, 4].map((type) => ['hazard_detection', hazards(5, type), 'stop']),
      ['hazard_detection', hazards(0, 5), 'drive'],
      ['hazard_detection', null, 'drive'],
    ],
  },
};
