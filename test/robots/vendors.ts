import { joy, SAMPLES } from './samples.js';

const BOOL = 'std_msgs/msg/Bool';
const STRING = 'std_msgs/msg/String';
const JOY = 'sensor_msgs/msg/Joy';

/** What each vendor has in the graph, from its source and not from our presets. */
const GRAPHS = {
  clearpath: {
    base: { topic: 'cmd_vel', isStamped: true },
    odom: 'platform/odom',
    scan: 'sensors/lidar2d_0/scan',
    signals: {
      'platform/emergency_stop': { type: BOOL, bestEffort: true },
      'platform/safety_stop': { type: BOOL },
      'joy_teleop/joy': { type: JOY },
    },
  },
  deadman: { signals: { joy: { type: JOY } } },
  husarion: {
    base: { topic: 'autonomous/cmd_vel', isStamped: true },
    odom: 'odometry/filtered',
    signals: {
      'hardware/e_stop': { type: BOOL, latched: true, onChange: true },
      'twist_mux_controller/source': { type: STRING },
    },
  },
  neobotix: {
    base: { topic: 'cmd_vel' },
    signals: {
      emergency_stop_state: { type: 'neo_msgs2/msg/EmergencyStopState' },
      joy: { type: JOY },
    },
  },
  pal: {
    base: { topic: 'cmd_vel' },
    odom: 'mobile_base_controller/odom',
    signals: {
      joy_priority: { type: BOOL, onChange: true },
      pause_navigation: { type: BOOL, onChange: true },
      stop_closing_loop: { type: BOOL, onChange: true },
    },
  },
  polymath_pstop: {
    signals: {
      'machine_bridge/pstop_hb': { type: 'protective_stop_msg/msg/ProtectiveStopHeartbeat' },
    },
  },
  scout: {
    base: { topic: '/cmd_vel' },
    signals: { '/scout_status': { type: 'scout_msgs/msg/ScoutStatus' } },
  },
  sick_scanner: {
    signals: { output_paths: { type: 'sick_safetyscanners2_interfaces/msg/OutputPaths' } },
  },
  spot: {
    base: { topic: 'cmd_vel' },
    odom: 'odometry',
    signals: { 'status/estop': { type: 'spot_msgs/msg/EStopStateArray', latched: true } },
  },
  stretch: {
    base: { topic: '/stretch/cmd_vel' },
    signals: { is_runstopped: { type: BOOL }, mode: { type: STRING } },
  },
  turtlebot4: {
    base: { topic: 'cmd_vel' },
    signals: {
      wheel_status: { type: 'irobot_create_msgs/msg/WheelStatus', bestEffort: true },
      hazard_detection: { type: 'irobot_create_msgs/msg/HazardDetectionVector', bestEffort: true },
    },
  },
};

/** Where the vendor's teleop has taken the deadman's usual button: its pad, and a free one. */
const PADS = { clearpath: ['joy_teleop/joy', 0], husarion: ['joy', 3], turtlebot4: ['joy', 2] };

function deadmanOn(base) {
  const [topic, button] = PADS[base];
  return {
    signals: { [topic]: { type: JOY } },
    healthy: { [topic]: joy(button) },
    cases: [[topic, joy(), 'stop']],
  };
}

/** The robot that presets such as `clearpath,deadman` are for, and each message that restrains it. */
export function vendorOf(presets: string) {
  const [base, ...added] = presets.split(',');
  const parts = [base, ...added].map((name) =>
    name === 'deadman' && PADS[base] ? deadmanOn(base) : { ...GRAPHS[name], ...SAMPLES[name] },
  );
  const merged = (key) => Object.assign({}, ...parts.map((part) => part[key]));
  return {
    ...{ base: { topic: 'cmd_vel_filtered' }, odom: 'odom', scan: 'scan', ...GRAPHS[base] },
    signals: merged('signals'),
    healthy: merged('healthy'),
    cases: parts
      .flatMap(({ cases }) => cases)
      .filter(([, message, permission]) => message && permission !== 'drive'),
  };
}
