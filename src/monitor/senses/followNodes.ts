import { qualify } from '../../ros/graph.js';
import type { RequestOf, ResponseOf } from '../../ros/messages.js';
import type { RosNode, ServiceClient } from '../../ros/rosNode.js';
import type { Senses } from '../checks/senses.js';
import type { CheckConfig } from '../config/index.js';

const LIST_EVERY_MS = 250;
const GET_STATE = 'lifecycle_msgs/srv/GetState';

type StateClient = ServiceClient<RequestOf<typeof GET_STATE>, ResponseOf<typeof GET_STATE>>;

/** Finds nodes in the graph and asks for their lifecycle state. */
export function followNodes(
  node: RosNode,
  checks: readonly CheckConfig[],
): Pick<Senses, 'findNode' | 'lifecycleState'> {
  const clients = new Map<string, StateClient>();
  let listed = new Set<string>();
  let byBareName = new Map<string, string>();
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

  return {
    findNode(name, now) {
      if (now - listedAt >= LIST_EVERY_MS) {
        const names = node.graph.nodes();
        listed = new Set(names);
        byBareName = new Map(names.map((it) => [it.slice(it.lastIndexOf('/') + 1), it]));
        listedAt = now;
      }
      const nearby = qualify(node.namespace, name);
      return listed.has(nearby) ? nearby : byBareName.get(name);
    },

    async lifecycleState(fullName, timeout) {
      const client = clientOf(fullName);
      if (!client.isReady()) throw new Error(`${fullName} has no get_state service`);
      return (await client.call({}, timeout)).current_state.label;
    },
  };
}
