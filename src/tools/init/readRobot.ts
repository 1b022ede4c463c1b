import { UserError } from '../../config/userError.js';
import type { Bag, BagTopic, OnProgress } from '../../formats/bag/index.js';
import { namespaceOf, qualify, type Endpoint } from '../../ros/graph.js';
import { isWithin } from '../../ros/otherRobots.js';
import { isNav2, type Robot, type Topic } from './robot.js';
import { isVelocity, SEVERITY_OF } from './sensors.js';
import { createMeter, topicsToMeasure } from './traffic.js';

/** A bag names no nodes, but these topics give Nav2's away. */
const NAV2_TOPICS: [topic: RegExp, node: string][] = [
  [
    /\/(local_costmap\/\w+|cmd_vel_nav|local_plan|received_global_plan|cost_cloud)$/,
    'controller_server',
  ],
  [/\/(global_costmap\/\w+|plan)$/, 'planner_server'],
  [/\/(behavior_tree_log|navigate_to_pose\/_action\/\w+)$/, 'bt_navigator'],
  [/\/slam_toolbox\/\w+$/, 'slam_toolbox'],
];

function toTopic({ name, type, offered, count }: BagTopic): Topic {
  const [pattern, sender] = NAV2_TOPICS.find(([pattern]) => pattern.test(name)) ?? [];
  const node = pattern ? name.replace(pattern, `/${sender}`) : '';
  const offers =
    offered.length === 0 && count > 0 ? [{ reliable: false, latched: false }] : offered;
  const publishers = offers.map((offer): Endpoint => ({
    id: '',
    node,
    type,
    ...offer,
    deadline: Infinity,
    lease: Infinity,
  }));
  // A robot's commands go by their usual name, whoever sends them.
  for (const each of isVelocity({ type }) ? publishers : []) each.node = '';
  return { name, type, publishers, subscribers: [] };
}

/** The longest namespace that holds them all. */
function commonNamespace(names: readonly string[]): string {
  let namespace = namespaceOf(names[0] ?? '/');
  while (!names.every((name) => isWithin(namespace, name))) namespace = namespaceOf(namespace);
  return namespace || '/';
}

/** Where there is a cmd_vel or an odom beside sensors; a driver's own namespace has no sensors. */
export function robotNamespaces(topics: readonly Pick<Topic, 'name' | 'type'>[]): string[] {
  const parts = topics.filter((topic) => topic.type in SEVERITY_OF || isVelocity(topic));
  const seeing = parts.filter(({ type }) => /\/(LaserScan|PointCloud2)$/.test(type));
  const homes = parts
    .filter(({ name }) => /\/(cmd_vel|odom)$/.test(name))
    .map(({ name }) => namespaceOf(name) || '/')
    .filter((home) => seeing.some(({ name }) => isWithin(home, name)));
  if (homes.length > 0) return [...new Set(homes)].sort();
  if (parts.length === 0) return [];
  return [parts.length === 1 ? '/' : commonNamespace(parts.map(({ name }) => name))];
}

function chooseRecordedRobot(bag: Bag, wanted: string): Robot {
  // Names go into the files, and a bag can hold any text as one.
  const all = bag.topics.filter(({ name, type }) => /^[\w/]+$/.test(name + type)).map(toTopic);
  const found = robotNamespaces(all);
  const isElsewhere = wanted === '/' && !found.includes('/');
  if (isElsewhere && found.length > 1)
    throw new UserError(
      `the bag has robots in ${found.join(', ')}. Choose one with --ros-args -r __ns:=${found[0]}`,
    );
  const namespace = (isElsewhere && found[0]) || wanted;
  const others = found.filter((other) => !isWithin(other, qualify(namespace, '')));
  const topics = all.filter(({ name }) => !others.some((other) => isWithin(other, name)));
  if (found.length === 0 || !topics.some(({ name }) => isWithin(namespace, name))) {
    const there = found.length > 0 ? `There is one in ${found.join(', ')}.` : '';
    throw new UserError(
      `the bag has no sensor or velocity command in ${namespace}, so nothing was written. ${there}`,
    );
  }
  const nodes = topics.flatMap(({ publishers }) =>
    publishers.filter(isNav2).map(({ node }) => node),
  );
  return { namespace, nodes, topics, isRecorded: true };
}

/** As `watchRobot`, from a recording. `wanted` is `/` unless the user named a namespace. */
export async function readRobot(bag: Bag, wanted: string, onProgress?: OnProgress): Promise<Robot> {
  const robot = chooseRecordedRobot(bag, wanted);
  const meters = new Map(
    topicsToMeasure(robot).map((topic) => {
      const definition = bag.topics.find(({ name }) => name === topic.name)?.definition;
      return [topic.name, createMeter(topic, definition)];
    }),
  );
  for await (const { topic, time, bytes } of bag.messages([...meters.keys()], onProgress))
    meters.get(topic.name)?.hear(time, bytes);
  for (const topic of robot.topics) topic.traffic = meters.get(topic.name)?.sumUp(bag.end);
  return robot;
}
