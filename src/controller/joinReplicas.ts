import type { ControllerParameters } from '../config/controllerSchema.js';
import { isCustody } from '../nav2/custody.js';
import type { Ownership } from '../nav2/ownership.js';
import type { Beat } from '../replicas/beat.js';
import type { Replica } from '../replicas/replica.js';
import { shareParameters } from '../replicas/sharedParameters.js';
import type { RosNode } from '../ros/rosNode.js';
import { createBeatLink, lookForReplicas, type BeatLink } from './beatLink.js';

export interface Replicas {
  /** Tells the others where this one stands. */
  beat: Pick<BeatLink, 'update' | 'repeat'>;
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
  latchFile: string;
  onLeadersBeat: (now: number) => void;
}

/** Puts into the beat what a successor needs of each part, and hands each part what the others' beats say. */
export function joinReplicas(
  node: RosNode,
  parameters: ControllerParameters,
  { instance, replica, ownership, stoppedFor, assess, latchFile, onLeadersBeat }: ReplicasParts,
): Replicas {
  const { election } = replica;
  const shared = shareParameters(parameters);

  function hear(beat: Beat | undefined, isRepeat: boolean): void {
    const now = performance.now();
    replica.wake(now);
    const isKnown = isRepeat && beat !== undefined && election.hearAgain(beat, now);
    if (beat?.role === 'leading') onLeadersBeat(now);
    if (isKnown && replica.isOnlyWaiting()) return;
    replica.hearPeer(beat, now);
    const adopted = isKnown ? [] : shared.adopt(beat?.changes);
    if (!isKnown || replica.sendsZero()) assess();
    const leader = election.role() === 'standby' && election.leader();
    // A leader that does not say is of a release that takes Nav2 for its own.
    if (leader) ownership.follow(isCustody(leader.nav2?.custody) ? leader.nav2.custody : 'failed');
    for (const name of adopted) node.log.info(`${name} is now as ${beat?.node} has it`);
  }

  const beatAt = (now: number): Beat => ({
    ...replica.beat(now),
    changes: shared.changes(),
    stoppedFor: stoppedFor(),
    nav2: { custody: ownership.custody() },
  });
  const link = parameters.enforce
    ? createBeatLink(node, {
        instance,
        peerTimeoutMs: parameters.peer_timeout * 1000,
        beatAt,
        isAllOnThisHost: () => election.peers().every((peer) => peer.latchFile === latchFile),
        onBeat: hear,
      })
    : lookForReplicas(node);

  return {
    beat: link,
    count() {
      if (election.seeListed(link.listed())) assess();
    },
    noteParameters: () => shared.noteOwn(),
  };
}
