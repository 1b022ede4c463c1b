import { qualify, type Endpoint } from '../../ros/graph.js';

/** What came on a topic while `init` listened. */
export interface Traffic {
  count: number;
  /** In Hz; undefined with too few messages. */
  rate?: number;
  /** In seconds. */
  longestGap: number;
  /** The last one, of a std_msgs Bool or String. */
  value?: string | boolean;
}

export interface Topic {
  /** Fully resolved. */
  name: string;
  type: string;
  publishers: Endpoint[];
  subscribers: Endpoint[];
  /** Undefined if `init` did not listen. */
  traffic?: Traffic;
}

/** One robot, as the graph showed it. */
export interface Robot {
  namespace: string;
  /** Fully qualified. */
  nodes: string[];
  topics: Topic[];
}

const NAV2_NODES =
  /\/(\w+_costmap|(controller|planner|smoother|behavior|route|docking|following|map)_server|bt_navigator\w*|collision_monitor|velocity_smoother|waypoint_follower|amcl|slam_toolbox)$/;
const OUR_NODES = /\/(safety_controller\w*|safety_monitor)$/;
const TOOLS = /\/(rosbag2_\w+|rviz\w*|foxglove_bridge|_\w+)$/;

export const isNav2 = ({ node }: Endpoint): boolean => NAV2_NODES.test(node);
export const isOurNode = ({ node }: Endpoint): boolean => OUR_NODES.test(node);
export const isOnlooker = (each: Endpoint): boolean => isOurNode(each) || TOOLS.test(each.node);

export const isWithin = (namespace: string, name: string): boolean =>
  name.startsWith(qualify(namespace, ''));

/** Relative where possible, so that the files suit any namespace. */
export function shortName({ namespace }: Pick<Robot, 'namespace'>, name: string): string {
  return isWithin(namespace, name) ? name.slice(qualify(namespace, '').length) : name;
}

export function findTopic(robot: Robot, name: string): Topic | undefined {
  return robot.topics.find((topic) => topic.name === qualify(robot.namespace, name));
}

export const nodesOf = (endpoints: readonly Endpoint[]): string[] =>
  [...new Set(endpoints.map(({ node }) => node))].sort();

const MIN_AGE_LIMIT = 0.5;

/** Seconds of silence that mean a fault: three messages, or twice the worst that was seen. */
export function ageLimitFor({ traffic }: Topic): number | undefined {
  if (!traffic?.rate) return undefined;
  const limit = Math.max(3 / traffic.rate, 2 * traffic.longestGap, MIN_AGE_LIMIT);
  return Math.round(limit * 10) / 10;
}

export function describeRate({ traffic }: Topic): string {
  if (!traffic) return 'not measured, since its type is not installed here';
  if (!traffic.rate) return traffic.count > 0 ? 'without a steady rate' : 'silent';
  return `${traffic.rate.toFixed(1)} Hz, longest gap ${traffic.longestGap.toFixed(2)} s`;
}
