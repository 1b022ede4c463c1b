import { isNamed, namespaceOf, type Endpoint } from '../../ros/graph.js';
import {
  isWithin,
  mayBeShared,
  NAMESPACE_DIAGNOSTICS,
  type OtherRobots,
  type Owner,
} from '../../ros/otherRobots.js';
import { GRACE_MS } from '../../ros/presence.js';
import type { RosNode } from '../../ros/rosNode.js';
import { MOST_ITEMS } from '../diagnostics/index.js';

/** How often the graph is asked for a publisher that it has not named. */
const LOOK_AGAIN_MS = 100;

/** Says whose a status on /diagnostics is. The answer may change as more is discovered. */
export interface StatusOwners {
  /** Undefined while its publisher is so new that the graph may yet tell. */
  ownerOf(publisher: string, status: string, now: number): Owner | undefined;
  /** A clause that says why it is `unsure`, and the cure. */
  whyUnsure(publisher: string): string;
}

export const ALL_OURS: StatusOwners = { ownerOf: () => 'ours', whyUnsure: () => '' };

/** Goes by the namespace of the publishing node, or else by the status's name. */
export function createStatusOwners(
  node: Pick<RosNode, 'namespace' | 'graph' | 'middleware' | 'log'>,
  topic: string,
  robotsAt: (now: number) => OtherRobots,
): StatusOwners {
  const { namespace } = node;
  if (!mayBeShared(namespace, topic)) return ALL_OURS;
  /** By id. A publisher that has left keeps its name, since its last word may stand. */
  const senders = new Map<string, { node?: string; firstHeardAt: number }>();
  const namesFromInside = new Set<string>();
  const warnedOf = new Set<string | undefined>();
  let listed: Endpoint[] = [];
  let lookedAt = -Infinity;

  function senderOf(id: string, now: number): { node?: string; firstHeardAt: number } {
    const isNew = !senders.has(id);
    const sender = senders.get(id) ?? { firstHeardAt: now };
    senders.set(id, sender);
    if (senders.size > MOST_ITEMS) senders.delete(senders.keys().next().value ?? id);
    if (sender.node) return sender;
    const wait = now - sender.firstHeardAt < GRACE_MS ? LOOK_AGAIN_MS : GRACE_MS;
    if (isNew || now - lookedAt >= wait) {
      [listed, lookedAt] = [node.graph.publishersOf(topic), now];
      robotsAt(now).see(listed.filter(isNamed).map((it) => it.node));
    }
    sender.node = listed.find((it) => it.id === id && isNamed(it))?.node;
    return sender;
  }

  function ownerOfNamed(sender: string, status: string, robots: OtherRobots): Owner {
    const owner = robots.ownerOfNode(sender);
    if (owner === 'theirs') return owner;
    const isInside = namespace === '/' ? !namespaceOf(sender) : isWithin(namespace, sender);
    if (isInside) {
      if (namesFromInside.size < MOST_ITEMS) namesFromInside.add(status);
      return 'ours';
    }
    // A namesake of a status from our namespace cannot vouch for it, but its fault may be ours.
    if (namesFromInside.has(status) && namespaceOf(sender))
      return robots.ownerOfStatus(status) === 'theirs' ? 'theirs' : 'unsure';
    return owner === 'ours' ? owner : robots.ownerOfStatus(status);
  }

  function ownerOf(publisher: string, status: string, now: number): Owner | undefined {
    const robots = robotsAt(now);
    const sender = senderOf(publisher, now);
    if (sender.node) return ownerOfNamed(sender.node, status, robots);
    const isOurs = (it: Endpoint): boolean =>
      !isNamed(it) || robots.ownerOfNode(it.node) === 'ours';
    if (!node.middleware.namesPublishers && listed.every(isOurs)) return 'ours';
    return now - sender.firstHeardAt < GRACE_MS ? undefined : robots.ownerOfStatus(status);
  }

  function whyUnsure(publisher: string): string {
    const sender = senders.get(publisher)?.node;
    const why = sender
      ? `it comes from ${sender}`
      : `${node.middleware.name} does not say who sent it`;
    return `it may be another robot's, since ${why}. ${NAMESPACE_DIAGNOSTICS}`;
  }

  return {
    whyUnsure,
    ownerOf(publisher, status, now) {
      const owner = ownerOf(publisher, status, now);
      const from = senders.get(publisher)?.node;
      if (owner === 'unsure' && !warnedOf.has(from)) {
        warnedOf.add(from);
        node.log.warn(`"${status}" counts only when it is bad: ${whyUnsure(publisher)}`);
      }
      return owner;
    },
  };
}
