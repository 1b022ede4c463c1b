import type { Traffic } from '../../formats/telemetry.js';
import { createRing, type Ring, type RingCursor } from './ring.js';
import { BEFORE_MS } from '../../formats/incident.js';

/** A stop is announced a little after its trigger. */
const KEEP_MS = BEFORE_MS + 1000;
/** A topic keeps its whole lead-up at up to 200 Hz. */
const CAPS = { maxRecords: 2400, maxBytes: 2 ** 21 };

/** Copying many messages in one go costs the gate's callbacks less than copying each. */
const BATCH = 32;

interface Track {
  topic: string;
  type: string;
  ring: Ring;
}

export interface TrafficReader {
  /** The next message of any topic in order of time, unless there is none up to `until`. */
  next(until: number): (Traffic & { time: number }) | undefined;
  /** The topics of which it has missed messages. */
  gaps(): string[];
}

export interface TrafficBuffer {
  push(traffic: Traffic, time: number): void;
  readFrom(time: number): TrafficReader;
}

/**
 * The last seconds of every topic, and within the caps whatever a slow writer still needs. Each topic
 * has its own ring, so a flood on one erases no other.
 */
export function createTrafficBuffer(unwrittenFrom: () => number): TrafficBuffer {
  const keepFrom = (now: number): number => Math.min(now - KEEP_MS, unwrittenFrom());
  const tracks: Track[] = [];
  const batch: Traffic[] = [];
  const batchTimes: number[] = [];

  function trackOf({ topic, type }: Traffic): Track {
    for (const track of tracks) if (track.topic === topic && track.type === type) return track;
    const track = { topic, type, ring: createRing({ ...CAPS, keepFrom }) };
    tracks.push(track);
    return track;
  }

  function storeBatch(): void {
    batch.forEach((each, index) => trackOf(each).ring.push(batchTimes[index] ?? 0, each.bytes));
    batch.length = batchTimes.length = 0;
  }

  return {
    push(traffic, time) {
      batchTimes.push(time);
      if (batch.push(traffic) >= BATCH) storeBatch();
    },

    readFrom(from) {
      const readers: { track: Track; cursor: RingCursor }[] = [];
      return {
        next(until) {
          if (batch.length > 0) storeBatch();
          let first: (typeof readers)[number] | undefined;
          let time = Infinity;
          // With no iterator: this runs for each message of each file, and `run` has no optimiser to remove one.
          for (let index = 0, track; (track = tracks[index]); index++) {
            const reader = (readers[index] ??= { track, cursor: track.ring.cursor(from) });
            const next = reader.cursor.peek();
            if (next >= time) continue;
            first = reader;
            time = next;
          }
          if (!first || time > until) return undefined;
          return {
            topic: first.track.topic,
            type: first.track.type,
            bytes: first.cursor.take(),
            time,
          };
        },
        gaps: () =>
          readers.filter(({ cursor }) => cursor.hasMissed()).map(({ track }) => track.topic),
      };
    },
  };
}
