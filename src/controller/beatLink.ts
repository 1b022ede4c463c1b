import { formatBeat, lifetimeOf, parseBeat, REPLICAS_TOPIC, type Beat } from '../replicas/beat.js';
import { BEST_EFFORT, type RosNode } from '../ros/rosNode.js';
import { decodeString, encodeString, STRING } from '../ros/stdMessages.js';
import { createAlarm } from './alarm.js';

/** So many in a row must be lost before a live replica is taken for dead. */
const BEATS_PER_TIMEOUT = 6;
/** Two ticks. A controller that has ceased to decide must fall silent. */
const OFFER_LASTS_MS = 100;

export interface BeatLink {
  /** Sends the beat if it says something new, and then repeats it for as long as offers keep coming. */
  offer(beat: () => Beat, now: number): void;
  /** How many other replicas the graph lists. */
  listed(): number;
}

/** For a controller that does not enforce. It is no replica, and only looks whether there are any. */
export function lookForReplicas(node: RosNode): BeatLink {
  node.reveal(REPLICAS_TOPIC);
  return { offer() {}, listed: () => node.graph.publishersOf(REPLICAS_TOPIC).length };
}

/** Carries beats between replicas. No beat stands for a message that is not one. */
export function createBeatLink(
  node: RosNode,
  instance: string,
  peerTimeoutMs: number,
  onBeat: (beat: Beat | undefined, isRepeat: boolean) => void,
): BeatLink {
  const publisher = node.publisher(STRING, REPLICAS_TOPIC, BEST_EFFORT);
  const repeater = createAlarm(repeat);
  let offeredAt = -Infinity;
  let lastSent: { text: string; bytes: Buffer; period: number } | undefined;
  let lastHeard: { bytes: Buffer; beat: Beat } | undefined;

  node.subscribeRaw(STRING, REPLICAS_TOPIC, { ...BEST_EFFORT, urgent: true }, (bytes) => {
    // Nearly every beat is our own echo, or says what the one before did.
    if (lastSent?.bytes.equals(bytes)) return;
    if (lastHeard?.bytes.equals(bytes)) return onBeat(lastHeard.beat, true);
    const beat = parseBeat(() => decodeString(bytes));
    if (beat?.instance === instance) return;
    lastHeard = beat && { bytes, beat };
    onBeat(beat, false);
  });

  function repeat(): void {
    const now = performance.now();
    if (!lastSent || now - offeredAt > OFFER_LASTS_MS) return;
    publisher.publishRaw(lastSent.bytes);
    repeater.ringBy(now + lastSent.period);
  }

  return {
    listed: () => Math.max(0, node.graph.publishersOf(REPLICAS_TOPIC).length - 1),

    offer(makeBeat, now) {
      // One subscriber is ourselves.
      if (publisher.subscriberCount() <= 1) return;
      const beat = makeBeat();
      const text = formatBeat(beat);
      const hasLapsed = now - offeredAt > OFFER_LASTS_MS;
      offeredAt = now;
      if (text === lastSent?.text && !hasLapsed) return;
      const period = lifetimeOf(beat, peerTimeoutMs) / BEATS_PER_TIMEOUT;
      lastSent = { text, bytes: encodeString(text), period };
      repeater.clear();
      repeat();
    },
  };
}
