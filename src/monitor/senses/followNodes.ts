import { qualify } from '../../ros/graph.js';
import type { RequestOf, ResponseOf } from '../../ros/messages.js';
import { createOtherRobots, type OtherRobots } from '../../ros/otherRobots.js';
import type { RosNode, ServiceClient } from '../../ros/rosNode.js';
import type { Senses } from '../checks/senses.js';
import type { CheckConfig } from '../config/index.js';

const LIST_EVERY_MS = 250;
const SEEK_ROBOTS_EVERY_MS = 1000;
const GET_STATE = 'lifecycle_msgs/srv/GetState';

type StateClient = ServiceClient<RequestOf<typeof GET_STATE>, ResponseOf<typeof GET_STATE>>;

export interface FollowedNodes extends Pick<Senses, 'findNode' | 'lifecycleState'> {
  robotsAt: (now: number) => OtherRobots;
  /** The full name of each node that has been found. */
  foundNodes: () => string[];
}

/** Finds this robot's nodes in the graph and asks for their lifecycle state. */
export function followNodes(
  node: RosNode,
  checks: readonly CheckConfig[],
  isAlone = false,
): FollowedNodes {
  const clients = new Map<string, StateClient>();
  let listed = new Set<string>();
  const robots = createOtherRobots(node.namespace);
  const announced = new Set<string>();
  /** Where each name was last found. A namesake does not stand in for a node that has died. */
  const found = new Map<string, string>();
  let listedAt = -Infinity;

  function clientOf(fullName: string): StateClient {
    const client = clients.get(fullName) ?? node.client(GET_STATE, `${fullName}/get_state`);
    clients.set(fullName, client);
    return client;
  }
  // The first client loads its type, which would otherwise hold up a heartbeat.
  for (const check of checks) {
    if (check.type === 'node' && check.state) clientOf(qualify(node.namespace, check.node));
  }

  function list(now: number, everyMs: number): void {
    if (now - listedAt < everyMs) return;
    const names = node.graph.nodes();
    [listed, listedAt] = [new Set(names), now];
    if (!isAlone) robots.see(names);
    for (const other of robots.namespaces().filter((it) => !announced.has(it))) {
      announced.add(other);
      node.log.info(
        `${other} is another robot, so its nodes and diagnostics do not count here. If it is part of this one, set monitor_is_alone`,
      );
    }
  }

  const isOurs = (fullName: string): boolean => robots.ownerOfNode(fullName) === 'ours';

  function elsewhere(name: string): string | undefined {
    const known = found.get(name);
    if (known && isOurs(known)) return listed.has(known) ? known : undefined;
    return [...listed].findLast((it) => it.slice(it.lastIndexOf('/') + 1) === name && isOurs(it));
  }

  return {
    foundNodes: () => [...found.values()],

    robotsAt(now) {
      list(now, SEEK_ROBOTS_EVERY_MS);
      return robots;
    },

    findNode(name, now) {
      list(now, LIST_EVERY_MS);
      const nearby = qualify(node.namespace, name);
      const fullName = listed.has(nearby) ? nearby : elsewhere(name);
      if (fullName) found.set(name, fullName);
      return fullName;
    },

    async lifecycleState(fullName, timeout) {
      const client = clientOf(fullName);
      if (!client.isReady()) throw new Error(`${fullName} has no get_state service`);
      return (await client.call({}, timeout)).current_state.label;
    },
  };
}
