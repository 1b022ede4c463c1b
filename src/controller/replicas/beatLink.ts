import { BEST_EFFORT, type RosNode } from '../../ros/rosNode.js';
import { parseBeat, REPLICAS_TOPIC, type Beat } from './beat.js';
import { decodeString, encodeString, STRING } from '../../ros/stdMessages.js';

/** So many in a row must be lost before a live replica is taken for dead. */
const BEATS_PER_TIMEOUT = 6;

export interface BeatLink {
  /** Sends the beat if it is due or says something new. Returns when the next is due. */
  offer(beat: () => Beat, now: number): number;
  /** How many other replicas the graph lists. */
  listed(): number;
}

/** Carries beats between replicas. No beat stands for a message that is not one. */
export function createBeatLink(
  node: RosNode,
  instance: string,
  timeoutMs: number,
  onBeat: (beat: Beat | undefined, isRepeat: boolean) => void,
): BeatLink {
  const publisher = node.publisher(STRING, REPLICAS_TOPIC, BEST_EFFORT);
  let dueAt = 0;
  let lastGist = '';
  let lastSent: Buffer | undefined;
  let lastHeard: { bytes: Buffer; beat: Beat } | undefined;

  node.subscribeRaw(STRING, REPLICAS_TOPIC, { ...BEST_EFFORT, urgent: true }, (bytes) => {
    // Nearly every beat is our own echo, or says what the one before did.
    if (lastSent?.equals(bytes)) return;
    if (lastHeard?.bytes.equals(bytes)) return onBeat(lastHeard.beat, true);
    const beat = parseBeat(() => decodeString(bytes));
    if (beat?.instance === instance) return;
    lastHeard = beat && { bytes, beat };
    onBeat(beat, false);
  });

  return {
    listed: () => Math.max(0, node.graph.publishersOf(REPLICAS_TOPIC).length - 1),

    offer(makeBeat, now) {
      // One subscriber is ourselves.
      if (publisher.subscriberCount() <= 1) return Infinity;
      const beat = makeBeat();
      const gist = [
        beat.role,
        beat.gate,
        beat.isEngaged,
        beat.nav2?.serial,
        ...beat.vetoes.map(({ source, reaction }) => source + reaction),
        ...beat.latches.held.map(({ id }) => id),
      ].join();
      if (now >= dueAt || gist !== lastGist) {
        lastSent = encodeString(JSON.stringify(beat));
        publisher.publishRaw(lastSent);
        dueAt = now + timeoutMs / BEATS_PER_TIMEOUT;
        lastGist = gist;
      }
      return dueAt;
    },
  };
}
