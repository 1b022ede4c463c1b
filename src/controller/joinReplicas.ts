import type { ControllerParameters } from '../config/controllerSchema.js';
import { isCustody } from '../nav2/custody.js';
import type { Ownership } from '../nav2/ownership.js';
import type { Beat } from '../replicas/beat.js';
import type { Replica } from '../replicas/replica.js';
import { shareParameters } from '../replicas/sharedParameters.js';
import type { RosNode } from '../ros/rosNode.js';
import { createBeatLink, lookForReplicas } from './beatLink.js';

export interface Replicas {
  /** Tells the others where this one stands. */
  beat(now: number): void;
  /** Tells the election how many of them the graph lists. */
  count: () => void;
  /** Has the next beat carry the parameters that were set here. */
  noteParameters(): void;
}

export interface ReplicasParts {
  instance: string;
  replica: Replica;
  ownership: Ownership;
  stoppedFor: () => Beat['stoppedFor'];
  assess: () => void;
}

/** Puts into the beat what a successor needs of each part, and hands each part what the others' beats say. */
export function joinReplicas(
  node: RosNode,
  parameters: ControllerParameters,
  { instance, replica, ownership, stoppedFor, assess }: ReplicasParts,
): Replicas {
  const { election } = replica;
  const shared = shareParameters(parameters);

  function hear(beat: Beat | undefined, isRepeat: boolean): void {
    const isKnown = isRepeat && election.peers().some((peer) => peer.instance === beat?.instance);
    replica.hearPeer(beat, performance.now());
    const adopted = isKnown ? [] : shared.adopt(beat?.changes);
    if (!isKnown || replica.sendsZero()) assess();
    const leader = election.role() === 'standby' && election.leader();
    // A leader that does not say is of a release that takes Nav2 for its own.
    if (leader) ownership.follow(isCustody(leader.nav2?.custody) ? leader.nav2.custody : 'failed');
    for (const name of adopted) node.log.info(`${name} is now as ${beat?.node} has it`);
  }

  const link = parameters.enforce
    ? createBeatLink(node, instance, parameters.peer_timeout * 1000, hear)
    : lookForReplicas(node);
  const beatAt = (now: number): Beat => ({
    ...replica.beat(now),
    changes: shared.changes(),
    stoppedFor: stoppedFor(),
    nav2: { custody: ownership.custody() },
  });

  return {
    beat: (now) => link.offer(() => beatAt(now), now),
    count: () => election.seeListed(link.listed()),
    noteParameters: () => shared.noteOwn(),
  };
}
