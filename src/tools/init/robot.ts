import { qualify, type Endpoint } from '../../ros/graph.js';
import { isWithin } from '../../ros/otherRobots.js';

/** Without signs. `time` is in milliseconds since 1970. */
export interface SpeedSample {
  time: number;
  linear: number;
  angular: number;
}

/** What came on a topic while `init` listened. */
export interface Traffic {
  count: number;
  /** In Hz; undefined with too few messages. */
  rate?: number;
  /** In seconds. All but one gap in fifty are within the usual one. */
  usualGap: number;
  longestGap: number;
  /** From the last message to the end. */
  lastSilence: number;
  /** The last one, of a std_msgs Bool or String. */
  value?: string | boolean;
  /** Each `header.frame_id`. */
  frames?: string[];
  /** The first few `header.stamp`, with their arrival. */
  stamps?: { stamp: number; time: number }[];
  /** Of commands and odometry. */
  speeds?: SpeedSample[];
  /** A battery's highest `percentage`, if it gave one. */
  highestCharge?: number;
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
  /** It comes from a bag, which names no nodes and no subscribers. */
  isRecorded?: boolean;
}

const NAV2_NODES =
  /\/(\w+_costmap|(controller|planner|smoother|behavior|route|docking|following|map)_server|bt_navigator\w*|collision_monitor|velocity_smoother|waypoint_follower|amcl|slam_toolbox)$/;
const OUR_NODES = /\/(safety_controller\w*|safety_monitor)$/;
const TOOLS = /\/(rosbag2_\w+|rviz\w*|foxglove_bridge|_\w+)$/;

export const isNav2 = ({ node }: Endpoint): boolean => NAV2_NODES.test(node);
export const hasNav2 = ({ nodes }: Robot): boolean =>
  nodes.some((node) => /\/(controller_server|planner_server|bt_navigator)$/.test(node));
export const isOurNode = ({ node }: Endpoint): boolean => OUR_NODES.test(node);
export const isOnlooker = (each: Endpoint): boolean => isOurNode(each) || TOOLS.test(each.node);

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

/** Seconds. The longest stays under max_blind_hold, at which a hold becomes a stop anyway. */
const HOLD_FOR = { least: 2, most: 4 };

/** A rare gap is not worth a later zero: it costs a short hold, and only moves the stop. */
export function gradedLimitsFor({
  traffic,
}: Topic): { timeout: number; hold_for: number } | undefined {
  if (!traffic?.rate) return undefined;
  const inTenths = (seconds: number): number => Math.round(seconds * 10) / 10;
  const timeout = inTenths(Math.max(3 / traffic.rate, 2 * traffic.usualGap, MIN_AGE_LIMIT));
  const needed = Math.max(HOLD_FOR.least, 2 * traffic.longestGap - timeout);
  return { timeout, hold_for: inTenths(Math.min(needed, HOLD_FOR.most)) };
}

export function describeRate({ traffic }: Topic): string {
  if (!traffic) return 'not measured, since its type is not installed here';
  if (!traffic.rate) return traffic.count > 0 ? 'without a steady rate' : 'silent';
  return `${traffic.rate.toFixed(1)} Hz, longest gap ${traffic.longestGap.toFixed(2)} s`;
}
