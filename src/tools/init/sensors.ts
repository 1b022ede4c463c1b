import { namespaceOf } from '../../ros/graph.js';
import { findTopic, isNav2, shortName, type Robot, type Topic } from './robot.js';

export const ODOMETRY = 'nav_msgs/msg/Odometry';
export const LASER_SCAN = 'sensor_msgs/msg/LaserScan';
export const BATTERY = 'sensor_msgs/msg/BatteryState';
const POINT_CLOUD = 'sensor_msgs/msg/PointCloud2';
const CAMERA_INFO = 'sensor_msgs/msg/CameraInfo';
const IMAGE = 'sensor_msgs/msg/Image';

/** The types that are watched, each with what its silence does. */
export const SEVERITY_OF: Record<string, string> = {
  [LASER_SCAN]: 'critical',
  [ODOMETRY]: 'critical',
  [POINT_CLOUD]: 'warning',
  'sensor_msgs/msg/Imu': 'warning',
  'sensor_msgs/msg/Range': 'warning',
  'sensor_msgs/msg/NavSatFix': 'info',
  [CAMERA_INFO]: 'info',
  [IMAGE]: 'info',
};

export const isVelocity = ({ type }: Pick<Topic, 'type'>): boolean =>
  /^geometry_msgs\/msg\/Twist(Stamped)?$/.test(type);

export const batteriesOf = ({ topics }: Robot): Topic[] =>
  topics.filter(({ type, publishers }) => type === BATTERY && publishers.length > 0);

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

const SOUNDS_DERIVED = /filter|merge|stable|project|downsampl|throttl|crop|fixed|correct|deskew/i;

function sharesStamps(a: Topic, b: Topic): boolean {
  const stampsOf = ({ traffic }: Topic): number[] =>
    traffic?.stamps?.map(({ stamp }) => stamp) ?? [];
  const [ours, theirs] = [stampsOf(a), new Set(stampsOf(b))];
  const isSameFrame = a.traffic?.frames?.join() === b.traffic?.frames?.join();
  return (
    isSameFrame && ours.filter((stamp) => stamp > 0 && theirs.has(stamp)).length > ours.length / 2
  );
}

/** The scan or cloud that this one is made from, by the graph, by its stamps or by its name. */
export function originOf(sensor: Topic, robot: Robot): Topic | undefined {
  const isRanging = ({ type }: Topic): boolean => type === LASER_SCAN || type === POINT_CLOUD;
  if (!isRanging(sensor)) return undefined;
  const soundsDerived = ({ name }: Topic): boolean => SOUNDS_DERIVED.test(shortName(robot, name));
  const feeds = (from: Topic, to: Topic): boolean =>
    to.publishers.some(({ node }) => from.subscribers.some((each) => each.node === node));
  // Of two that look alike, the shorter name is kept, and never both go.
  const comesFirst = ({ name }: Topic): boolean =>
    (name.length - sensor.name.length || name.localeCompare(sensor.name)) < 0;

  return sensorsOf(robot).find((other) => {
    // A scan that is cut from a cloud is the robot's one lidar.
    const isAsCritical = other.type === LASER_SCAN || other.type === sensor.type;
    if (other === sensor || !isAsCritical || !other.traffic?.rate || feeds(sensor, other))
      return false;
    if (feeds(other, sensor)) return true;
    if (soundsDerived(other)) return false;
    return soundsDerived(sensor) || (sharesStamps(sensor, other) && comesFirst(other));
  });
}

/** A second view of one sensor only reports, unless Nav2 is known to go by it. */
export function severityOf(sensor: Topic, robot: Robot): string | undefined {
  const isSpare = sensor.type === ODOMETRY ? sensor !== odometryOf(robot) : originOf(sensor, robot);
  const isNeeded = sensor.type !== ODOMETRY && sensor.subscribers.some(isNav2);
  return isSpare && !isNeeded ? 'info' : SEVERITY_OF[sensor.type];
}
