import { BEST_EFFORT, type RosNode } from '../../ros/RosNode.js';
import { parseBeat, REPLICAS_TOPIC, type Beat } from './Beat.js';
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
  onBeat: (beat: Beat | undefined) => void,
): BeatLink {
  const publisher = node.publisher(STRING, REPLICAS_TOPIC, BEST_EFFORT);
  let dueAt = 0;
  let lastGist = '';

  node.subscribeRaw(STRING, REPLICAS_TOPIC, { ...BEST_EFFORT, urgent: true }, (bytes) => {
    const beat = parseBeat(() => decodeString(bytes));
    if (beat?.instance !== instance) onBeat(beat);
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
        ...beat.vetoes.map(({ source }) => source),
        ...beat.latches.held.map(({ id }) => id),
      ].join();
      if (now >= dueAt || gist !== lastGist) {
        publisher.publishRaw(encodeString(JSON.stringify(beat)));
        dueAt = now + timeoutMs / BEATS_PER_TIMEOUT;
        lastGist = gist;
      }
      return dueAt;
    },
  };
}
