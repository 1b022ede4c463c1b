import { messageOf } from '../../config/userError.js';
import { certainError, HEALTHY, isFaulty, withoutReaction, type Reading } from '../engine/probe.js';
import type { Sample } from './senses.js';

/** Judges the messages of one source, and keeps whatever it needs of earlier ones. */
export interface Judge {
  /** Whatever it throws is a fault. */
  read(message: unknown, at: number): Reading;
  isTiming?(): boolean;
  acknowledge?(): void;
}

export interface TrackOptions {
  topic: string;
  if_silent: string;
  hold: number;
  every: number;
  max_rate?: number;
}

/** What one source's messages have come to, after thinning. */
export interface Track {
  readonly judge: Judge;
  latest: Reading;
  judged: Sample | undefined;
  faultySince: number | undefined;
  hear(sample: Sample): void;
  /** Returns a fault that has come since the last call, which a later message may have ended. */
  catchUp(now: number): Reading | undefined;
  dueAt(): number;
  acknowledge(): void;
}

/** Reactions to an event are for that event, not for being unable to tell. */
export const asSideFault = ({ if_silent }: TrackOptions, fault: Reading): Reading =>
  if_silent === 'ok' ? withoutReaction(fault) : fault;

export function createTrack(options: TrackOptions, judge: Judge): Track {
  const leastGap = 1000 / (options.max_rate ?? Infinity);
  let count = 0;
  /** Thinned out for now, but judged when its turn comes, so that a last message is never lost. */
  let deferred: Sample | undefined;
  let judgedAt = -Infinity;
  let unread: Reading | undefined;

  function readingOf(sample: Sample, now: number): Reading {
    try {
      return judge.read(sample.decode(), now);
    } catch (cause) {
      const reason = `a message on ${options.topic} cannot be judged: ${messageOf(cause)}`;
      return asSideFault(options, certainError('cannot_judge', reason));
    }
  }

  function consider(sample: Sample, now: number): void {
    deferred = now - judgedAt < leastGap ? sample : undefined;
    if (deferred) return;
    [track.judged, track.latest, judgedAt] = [sample, readingOf(sample, now), now];
    track.faultySince = isFaulty(track.latest) ? (track.faultySince ?? now) : undefined;
    if (options.hold === 0 && track.latest.isCertain) unread = track.latest;
  }

  const track: Track = {
    judge,
    latest: HEALTHY,
    judged: undefined,
    faultySince: undefined,
    hear(sample) {
      if (count++ % options.every === 0) consider(sample, sample.takenAt);
    },
    catchUp(now) {
      if (deferred) consider(deferred, now);
      const missed = unread;
      unread = undefined;
      return missed;
    },
    dueAt() {
      const heldAt = (track.faultySince ?? Infinity) + options.hold * 1000;
      return Math.min(heldAt, deferred ? judgedAt + leastGap : Infinity);
    },
    acknowledge() {
      judge.acknowledge?.();
      if (!track.latest.needsEvidence) return;
      [track.latest, track.faultySince, unread] = [HEALTHY, undefined, undefined];
    },
  };
  return track;
}
