import type { BagTopic } from '../../formats/bag/index.js';
import { CAUSES_TOPIC } from '../../formats/causes.js';
import type { StatusOwners } from '../../monitor/senses/statusOwners.js';
import { qualify } from '../../ros/graph.js';
import { createOtherRobots, isWithin, mayBeShared } from '../../ros/otherRobots.js';
import { robotNamespaces } from '../init/readRobot.js';
import type { Resolve } from './names.js';

/** A robot's diagnostics in a bag, which does not say who sent a message. */
export interface RecordedDiagnostics {
  topic: string;
  /** The other robots that may have reported there. */
  sharedWith: string[];
  isThisRobots: (status: string) => boolean;
  owners: StatusOwners;
}

export function findDiagnostics(
  topics: readonly BagTopic[],
  namespace: string,
  resolve: Resolve,
): RecordedDiagnostics {
  const topic = resolve(CAUSES_TOPIC);
  const has = (home: string, name: string): boolean =>
    topics.some((it) => it.name === qualify(home, name));
  // A camera may have an odom and a point cloud too, and a lone robot's driver the root's cmd_vel.
  const isAnother = (home: string): boolean =>
    !isWithin(home, qualify(namespace, '')) &&
    (!isWithin(namespace, home) || (has(home, 'cmd_vel') && has(namespace, 'cmd_vel'))) &&
    !has(home, 'diagnostics');
  const sharedWith = mayBeShared(namespace, topic) ? robotNamespaces(topics).filter(isAnother) : [];
  const robots = createOtherRobots(namespace, sharedWith);
  const isThisRobots = (status: string): boolean => robots.ownerOfStatus(status) === 'ours';
  return {
    topic,
    sharedWith,
    isThisRobots,
    owners: {
      ownerOf: (_publisher, status) => (isThisRobots(status) ? 'ours' : 'theirs'),
      whyUnsure: () => '',
    },
  };
}
