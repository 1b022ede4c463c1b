import { UserError } from '../../config/userError.js';
import { namespaceOf, qualify, type Graph } from '../../ros/graph.js';
import { isWithin } from '../../ros/otherRobots.js';
import { type Robot, type Topic } from './robot.js';

const EVERY_NODES_TOPICS = /\/(rosout|parameter_events|transition_event)$|\/_action\//;

const unique = (names: string[]): string[] => [...new Set(names)].sort();
const homeOf = (name: string): string => namespaceOf(name) || '/';

/** Where Nav2 runs, or failing that, where a node has a cmd_vel beside it. */
function robotNamespaces(nodes: string[], topics: Topic[]): string[] {
  const withNav2 = nodes.filter((name) => name.endsWith('/controller_server'));
  if (withNav2.length > 0) return unique(withNav2.map(homeOf));
  return unique(nodes.map(homeOf)).filter((namespace) =>
    topics.some(({ name }) => name === qualify(namespace, 'cmd_vel')),
  );
}

/** Picks one robot's part of the graph. `wanted` is `/` unless the user named a namespace. */
export function chooseRobot(graph: Graph, wanted: string): Robot {
  const nodes = graph.nodes();
  const topics = graph
    .topics()
    .filter(({ name }) => !EVERY_NODES_TOPICS.test(name))
    .map(({ name, types }): Topic => {
      const publishers = graph.publishersOf(name);
      const type = publishers[0]?.type ?? types[0] ?? '';
      return { name, type, publishers, subscribers: graph.subscribersOf(name) };
    });

  const found = robotNamespaces(nodes, topics);
  const isElsewhere = wanted === '/' && !found.includes('/');
  if (isElsewhere && found.length > 1)
    throw new UserError(
      `there are robots in ${found.join(', ')}. Choose one with --ros-args -r __ns:=${found[0]}`,
    );
  const namespace = (isElsewhere && found[0]) || wanted;
  const others = found.filter((other) => !isWithin(other, qualify(namespace, '')));
  const isOurs = (name: string): boolean =>
    isWithin(namespace, name) && !others.some((other) => isWithin(other, name));

  // A driver may use absolute names, so a topic also counts if one of the robot's nodes uses it.
  const used = topics.filter(
    ({ name, publishers, subscribers }) =>
      isOurs(name) || [...publishers, ...subscribers].some(({ node }) => isOurs(node)),
  );
  if (used.length === 0) {
    const advice = found.length > 0 ? `There is one in ${found.join(', ')}.` : 'Start it first.';
    throw new UserError(
      `no robot was found in ${namespace} on ROS domain ${process.env.ROS_DOMAIN_ID || 0}, so nothing was written. ${advice} ` +
        'This shell needs its ROS_DOMAIN_ID, RMW_IMPLEMENTATION and discovery settings.',
    );
  }
  return { namespace, nodes: nodes.filter(isOurs), topics: used };
}
