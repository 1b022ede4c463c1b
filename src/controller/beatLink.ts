import { BEST_EFFORT, type RosNode } from '../ros/rosNode.js';
import { createAlarm } from './alarm.js';
import { lifetimeOf, parseBeat, REPLICAS_TOPIC, type Beat } from '../replicas/beat.js';
import { decodeString, encodeString, STRING } from '../ros/stdMessages.js';

/** So many in a row must be lost before a live replica is taken for dead. */
const BEATS_PER_TIMEOUT = 6;
/** Ages in a beat's texts may be this old. Until then it is the same bytes, which nobody parses again. */
const REWORD_MS = 500;
/** Two ticks. A controller that has ceased to decide must fall silent. */
const OFFER_LASTS_MS = 100;

export interface BeatLink {
  /** Sends the beat if it says something new, and then repeats it for as long as offers keep coming. */
  offer(beat: () => Beat, now: number): void;
  /** How many other replicas the graph lists. */
  listed(): number;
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
  let wordedAt = -Infinity;
  let lastGist = '';
  let period = Infinity;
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

  function repeat(): void {
    const now = performance.now();
    if (!lastSent || now - offeredAt > OFFER_LASTS_MS) return;
    publisher.publishRaw(lastSent);
    repeater.ringBy(now + period);
  }

  return {
    listed: () => Math.max(0, node.graph.publishersOf(REPLICAS_TOPIC).length - 1),

    offer(makeBeat, now) {
      // One subscriber is ourselves.
      if (publisher.subscriberCount() <= 1) return;
      const beat = makeBeat();
      const gist = [
        beat.role,
        beat.gate,
        beat.isEngaged,
        beat.isReady,
        beat.isAtEase,
        ...Object.values(beat.changes ?? {}).map(({ serial }) => serial),
        beat.nav2?.serial,
        ...beat.vetoes.map(({ source, reaction }) => source + reaction),
        ...beat.latches.held.map(({ id }) => id),
      ].join();
      const hasLapsed = now - offeredAt > OFFER_LASTS_MS;
      offeredAt = now;
      if (gist === lastGist && now - wordedAt < REWORD_MS && !hasLapsed) return;
      lastSent = encodeString(JSON.stringify(beat));
      [lastGist, wordedAt] = [gist, now];
      period = lifetimeOf(beat, peerTimeoutMs) / BEATS_PER_TIMEOUT;
      repeater.clear();
      repeat();
    },
  };
}
