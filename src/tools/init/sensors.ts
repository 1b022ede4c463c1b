import { namespaceOf } from '../../ros/graph.js';
import { findTopic, isNav2, type Robot, type Topic } from './robot.js';

export const ODOMETRY = 'nav_msgs/msg/Odometry';
export const LASER_SCAN = 'sensor_msgs/msg/LaserScan';
const CAMERA_INFO = 'sensor_msgs/msg/CameraInfo';
const IMAGE = 'sensor_msgs/msg/Image';

/** The types that are watched, each with what its silence does. */
export const SEVERITY_OF: Record<string, string> = {
  [LASER_SCAN]: 'critical',
  [ODOMETRY]: 'critical',
  'sensor_msgs/msg/PointCloud2': 'warning',
  'sensor_msgs/msg/Imu': 'warning',
  'sensor_msgs/msg/Range': 'warning',
  'sensor_msgs/msg/NavSatFix': 'info',
  [CAMERA_INFO]: 'info',
  [IMAGE]: 'info',
};

export function sensorsOf(robot: Robot): Topic[] {
  // Nav2's own clouds end with each stop, so a check on one would never let the robot start again.
  const all = robot.topics.filter(
    ({ type, publishers }) => type in SEVERITY_OF && publishers.some((each) => !isNav2(each)),
  );
  // A camera costs far less to watch by its small topic.
  const cameras = all
    .filter(({ type }) => type === CAMERA_INFO)
    .map(({ name }) => namespaceOf(name));
  return all.filter(({ type, name }) => type !== IMAGE || !cameras.includes(namespaceOf(name)));
}

/** The one that Nav2 steers by, if the graph tells. */
export function odometryOf(robot: Robot): Topic | undefined {
  const all = sensorsOf(robot).filter(({ type }) => type === ODOMETRY);
  return (
    all.find(({ subscribers }) => subscribers.some(isNav2)) ??
    all.find((topic) => topic === findTopic(robot, 'odom')) ??
    all.find(({ traffic }) => traffic?.rate) ??
    all[0]
  );
}
