import { START_SECONDS, type Stream } from './writeBag.js';

/** The lidar is silent for five seconds from then, so that the replay has something to find. */
export const LIDAR_DIES_AT = 30;

const headerAt = (at: number, frame_id: string) => ({
  frame_id,
  stamp: { sec: START_SECONDS + Math.floor(at), nanosec: Math.floor((at % 1) * 1e9) },
});
const stream = (
  topic: string,
  type: string,
  rate: number,
  messageAt: Stream['messageAt'],
): Stream => ({
  topic,
  type: type.replace('/', '/msg/'),
  rate,
  messageAt,
});
const twist = { linear: { x: 0.3 } };
const pixels = new Uint8Array(1280 * 720 * 3);

export const SMALL_TOPICS = [
  stream('/imu', 'sensor_msgs/Imu', 100, (at) => ({ header: headerAt(at, 'imu') })),
  stream('/odom', 'nav_msgs/Odometry', 50, (at) => ({
    header: headerAt(at, 'odom'),
    twist: { twist },
  })),
  stream('/tf', 'tf2_msgs/TFMessage', 50, (at) => ({
    transforms: [
      { header: headerAt(at, 'odom'), child_frame_id: 'base', transform: { rotation: { w: 1 } } },
    ],
  })),
  stream('/cmd_vel', 'geometry_msgs/Twist', 20, () => twist),
  stream('/range', 'sensor_msgs/Range', 20, (at) => ({ range: 3 + Math.sin(at) })),
  stream('/estop', 'std_msgs/Bool', 10, () => ({ data: false })),
  stream('/scan', 'sensor_msgs/LaserScan', 10, (at) =>
    at > LIDAR_DIES_AT && at < LIDAR_DIES_AT + 5
      ? undefined
      : {
          header: headerAt(at, 'laser'),
          range_max: 10,
          ranges: new Float32Array(360).fill(3 + Math.sin(at)),
        },
  ),
];

export const CAMERA = stream('/image', 'sensor_msgs/Image', 30, () => ({ data: pixels }));

export const CONTROLLER_FILE = `
/**/safety_controller:
  ros__parameters:
    require_robot_state: false
    require_autonomous_mode: false
    estop_topics: [estop]
    rules:
      near: {topic: range, fault_when: msg.range < 1, reaction: hold}
`;

export const MONITOR_FILE = `
checks:
  - {name: scan, type: topic, topic: scan, timeout: 0.5, hold_for: 2}
  - {name: odom, type: topic, topic: odom, timeout: 0.5, hold_for: 2}
  - {name: imu, type: topic, topic: imu, timeout: 0.5, hold_for: 2}
  - {name: image, type: topic, topic: image, timeout: 0.5}
  - {name: frames, type: transform, from: odom, to: base}
  - {name: blind, type: blind, topic: scan, severity: info}
  - {name: frozen, type: frozen, topic: scan, odom_topic: odom, severity: info}
`;
