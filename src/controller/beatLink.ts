import { formatBeat, lifetimeOf, parseBeat, REPLICAS_TOPIC, type Beat } from '../replicas/beat.js';
import { createAlarm } from '../ros/alarm.js';
import { BEST_EFFORT, type RosNode } from '../ros/rosNode.js';
import { decodeString, encodeString, STRING } from '../ros/stdMessages.js';
import { TICK_MS } from './ticker.js';

/** So many in a row must be missing before a live replica is taken for dead. Only a network loses any. */
const BEATS_PER_TIMEOUT = { sameHost: 3, network: 6 };

export interface BeatLink {
  /** Sends the beat if it says something new. */
  update(now: number): void;
  /** Call it on each tick, and from nowhere else: a controller that has ceased to decide must fall silent. */
  repeat(now: number): void;
  /** How many other replicas the graph lists. */
  listed(): number;
}

/** For a controller that does not enforce. It is no replica, and only looks whether there are any. */
export function lookForReplicas(node: RosNode): BeatLink {
  node.reveal(REPLICAS_TOPIC);
  return { update() {}, repeat() {}, listed: () => node.graph.publishersOf(REPLICAS_TOPIC).length };
}

export interface BeatLinkParts {
  instance: string;
  peerTimeoutMs: number;
  beatAt: (now: number) => Beat;
  isAllOnThisHost: () => boolean;
  /** No beat stands for a message that is not one. */
  onBeat: (beat: Beat | undefined, isRepeat: boolean) => void;
}

/** Carries beats between replicas. */
export function createBeatLink(node: RosNode, parts: BeatLinkParts): BeatLink {
  const { instance, peerTimeoutMs, beatAt, isAllOnThisHost, onBeat } = parts;
  const publisher = node.publisher(STRING, REPLICAS_TOPIC, BEST_EFFORT);
  const betweenTicks = createAlarm(node, () => own && publisher.publishRaw(own.bytes));
  let own: { text: string; bytes: Buffer; period: number; sentAt: number } | undefined;
  let lastHeard: { bytes: Buffer; beat: Beat } | undefined;

  node.subscribeRaw(STRING, REPLICAS_TOPIC, { ...BEST_EFFORT, urgent: true }, (bytes) => {
    // Nearly every beat is our own echo, or says what the one before did.
    if (own?.bytes.equals(bytes)) return;
    if (lastHeard?.bytes.equals(bytes)) return onBeat(lastHeard.beat, true);
    const beat = parseBeat(() => decodeString(bytes));
    if (beat?.instance === instance) return;
    lastHeard = beat && { bytes, beat };
    onBeat(beat, false);
  });

  function send(now: number): void {
    if (!own) return;
    publisher.publishRaw(own.bytes);
    own.sentAt = now;
    if (own.period < TICK_MS) betweenTicks.ringAt(now + Math.max(own.period, TICK_MS / 2));
  }

  function update(now: number): void {
    // One subscriber is ourselves.
    if (publisher.subscriberCount() <= 1) return void (own = undefined);
    const beat = beatAt(now);
    const text = formatBeat(beat);
    const beats = BEATS_PER_TIMEOUT[isAllOnThisHost() ? 'sameHost' : 'network'];
    const period = lifetimeOf(beat, peerTimeoutMs) / beats;
    if (text === own?.text) return void (own.period = period);
    own = { text, bytes: encodeString(text), period, sentAt: now };
    send(now);
  }

  return {
    update,
    listed: () => Math.max(0, node.graph.publishersOf(REPLICAS_TOPIC).length - 1),
    repeat(now) {
      if (!own) update(now);
      else if (now - own.sentAt > Math.max(0, own.period - TICK_MS)) send(now);
    },
  };
}
