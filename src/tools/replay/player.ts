import { basename } from 'node:path/posix';
import { isNear } from '../../config/didYouMean.js';
import type { Bag, BagTopic, OnProgress } from '../../formats/bag/index.js';

/** After this much silence the clock takes ever longer steps, so that a jump of years in a bag's times ends. */
const LONG_SILENCE_MS = 600_000;

/** A recorder finds its topics one by one. Until then, one that has not been heard is no fault. */
export const DISCOVERY_MS = 5000;

export type Listener = (bytes: Buffer) => void;

/** A bag's topics, and its clock. Times are milliseconds from its first message. */
export interface Player {
  now: () => number;
  /** The recorder's clock, in milliseconds since 1970. */
  wallTime: () => number;
  /** By its full name, if it has any message. */
  find: (name: string) => BagTopic | undefined;
  whyAbsent(name: string): string;
  /** Call it before `play`, which reads only the topics that have a listener. */
  listen(name: string, listener: Listener): void;
  /** Has the next round come by then. */
  wakeBy(time: number): void;
  /** `round` returns the time by which it must run again. */
  play(round: (now: number) => number, onProgress?: OnProgress): Promise<void>;
}

export function createPlayer(bag: Bag): Player {
  const topics = new Map(bag.topics.filter(({ count }) => count > 0).map((it) => [it.name, it]));
  const listeners = new Map<string, Listener[]>();
  let now = 0;
  let roundAt = 0;

  function runUntil(time: number, round: (now: number) => number): void {
    const heardAt = now;
    while (roundAt <= time) {
      now = Math.max(now, roundAt);
      const leastStep = now - heardAt > LONG_SILENCE_MS ? (now - heardAt) / 1000 : 1;
      roundAt = Math.max(round(now), Math.min(now + leastStep, Math.max(time, now + 1)));
    }
    now = Math.max(now, time);
  }

  return {
    now: () => now,
    wallTime: () => bag.start + now,
    find: (name) => topics.get(name),
    listen: (name, listener) => listeners.set(name, [...(listeners.get(name) ?? []), listener]),
    wakeBy: (time) => (roundAt = Math.min(roundAt, time)),

    whyAbsent(name) {
      const names = [...topics.keys()];
      const namesake =
        names.find((other) => basename(other) === basename(name)) ??
        names.find((other) => isNear(name, other));
      return `the bag has no message on ${name}${namesake ? `, but has ${namesake}` : ''}`;
    },

    async play(round, onProgress) {
      for await (const { topic, time, bytes } of bag.messages([...listeners.keys()], onProgress)) {
        runUntil(time - bag.start, round);
        const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
        for (const listener of listeners.get(topic.name) ?? []) listener(buffer);
      }
      runUntil(bag.end - bag.start, round);
      round(now);
    },
  };
}
