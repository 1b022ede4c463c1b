import { CAUSES_TOPIC } from '../../formats/causes.js';
import { isNamed } from '../../ros/graph.js';
import { createOtherRobots, mayBeShared } from '../../ros/otherRobots.js';
import type { RosNode } from '../../ros/rosNode.js';

const LOOK_EVERY_MS = 1000;

/** Whether an entry of /diagnostics, by its name, is known to be this robot's. */
export type IsThisRobots = (name: string) => boolean;

/**
 * The controller skims entries without their senders. So once another robot has reported on the same
 * topic, only a name that begins with our namespace will do. The graph is read only when this is asked.
 */
export function recogniseEntries(
  node: Pick<RosNode, 'namespace' | 'graph' | 'resolve'>,
): IsThisRobots {
  const topic = node.resolve(CAUSES_TOPIC);
  if (!mayBeShared(node.namespace, topic)) return () => true;
  const robots = createOtherRobots(node.namespace);
  let isShared = false;
  let lookedAt = -Infinity;

  return (name) => {
    if (!isShared && performance.now() - lookedAt >= LOOK_EVERY_MS) {
      lookedAt = performance.now();
      robots.see(node.graph.nodes());
      const senders = node.graph.publishersOf(topic).filter(isNamed);
      isShared = senders.some((it) => robots.ownerOfNode(it.node) === 'theirs');
    }
    return !isShared || robots.ownerOfStatus(name) === 'ours';
  };
}
