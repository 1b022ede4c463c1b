import { RMW, type RclEndpoint, type RclNode } from './loadRclnodejs.js';

/** A publisher or a subscription, as the graph shows it. */
export interface Endpoint {
  id: string;
  /** Fully qualified. */
  node: string;
  type: string;
  reliable: boolean;
  latched: boolean;
  /** In milliseconds; Infinity where none is set. */
  deadline: number;
  lease: number;
}

/** What this node has discovered so far. The three lists cost time in a large graph. */
export interface Graph {
  publishersOf(topic: string): Endpoint[];
  subscribersOf(topic: string): Endpoint[];
  topics(): { name: string; types: string[] }[];
  services(): { name: string; types: string[] }[];
  /** Fully qualified names. */
  nodes(): string[];
}

/** Humble pads a DDS id, which is 16 bytes, to 24. */
export const endpointId = (gid: Buffer): string => gid.toString('hex', 0, 16);

export function createGraph(node: RclNode): Graph {
  return {
    publishersOf: (topic) => node.getPublishersInfoByTopic(topic).map(toEndpoint),
    subscribersOf: (topic) => node.getSubscriptionsInfoByTopic(topic).map(toEndpoint),
    topics: () => node.getTopicNamesAndTypes(),
    services: () => node.getServiceNamesAndTypes(),
    nodes: () =>
      node.getNodeNamesAndNamespaces().map(({ namespace, name }) => qualify(namespace, name)),
  };
}

/** Joins a namespace and a name; an absolute name stays as it is. */
export function qualify(namespace: string, name: string): string {
  return name.startsWith('/') ? name : `${namespace.replace(/\/$/, '')}/${name}`;
}

/** All of a full name but its last part. */
export const namespaceOf = (fullName: string): string =>
  fullName.slice(0, fullName.lastIndexOf('/'));

/** A node's name comes apart from its endpoints, and may be later or never. */
export const isNamed = ({ node }: Endpoint): boolean => !node.includes('_NODE_NAME_UNKNOWN_');

function toEndpoint(endpoint: RclEndpoint): Endpoint {
  const qos = endpoint.qos_profile;
  return {
    id: endpointId(Buffer.from(endpoint.endpoint_gid)),
    node: qualify(endpoint.node_namespace, endpoint.node_name),
    type: endpoint.topic_type,
    reliable: qos.reliability === RMW.RELIABLE,
    latched: qos.durability === RMW.TRANSIENT_LOCAL,
    deadline: toMilliseconds(qos.deadline),
    lease: toMilliseconds(qos.liveliness_lease_duration),
  };
}

function toMilliseconds({ seconds, nanoseconds }: RclEndpoint['qos_profile']['deadline']): number {
  const milliseconds = Number(seconds) * 1000 + nanoseconds / 1e6;
  return milliseconds === 0 || seconds >= 2n ** 31n - 1n ? Infinity : milliseconds;
}
