import { inSeconds, late, stale, type Reading } from '../engine/probe.js';
import type { Feed, Urgency } from './senses.js';

/** Where a check gives no timeout: so many times the longest gap seen, within these bounds. */
const IMPLIED = { gaps: 5, leastMs: 5000, mostMs: 120_000 };
/** Against a limit of this or more, it does not matter that a message is read 50 ms late. */
const ROOMY_MS = 500;

/**
 * The fault of a topic that has never been heard, or not within `limit`; otherwise undefined. With
 * no limit, the last message stands for as long as its publisher can be heard.
 */
export function silence(
  topic: string,
  feed: Feed,
  heardAt: number | undefined,
  limit: number,
  now: number,
): Reading | undefined {
  if (heardAt !== undefined && limit === Infinity) {
    if (feed.problem() || !feed.isOrphaned(now)) return deafness(topic, feed);
    return stale('cannot_hear', `${topic} has lost its publisher, and no other has spoken since`);
  }
  if (heardAt !== undefined && now - heardAt <= limit) return undefined;
  const problem = feed.problem();
  const why = problem ? `: ${problem}` : '';
  let fault = stale('never_heard', `nothing has been heard on ${topic}${why}`);
  if (heardAt !== undefined) {
    const length = inSeconds(now - heardAt);
    const reason = `${topic} has been silent for ${length} (limit ${inSeconds(limit)})${why}`;
    fault = stale('silent', reason, length);
  }
  return problem ? fault : late(fault);
}

/** The fault of a topic on which silence means nothing, since no publisher of it can be heard. */
export function deafness(topic: string, feed: Feed): Reading | undefined {
  const problem = feed.problem();
  if (problem === undefined) return undefined;
  return stale('cannot_hear', `${topic} cannot be heard: ${problem}`);
}

/** The limit on silence of a check that gives none. */
export interface ImpliedLimit {
  hear(at: number): void;
  /** In milliseconds. */
  of(feed: Feed): number;
}

/** A latched value is meant to stand. Any other publisher that falls silent has hung or died. */
export function createImpliedLimit(): ImpliedLimit {
  let heardAt: number | undefined;
  let longestGap: number | undefined;
  return {
    hear(at) {
      if (heardAt !== undefined) longestGap = Math.max(longestGap ?? 0, at - heardAt);
      heardAt = at;
    },
    of(feed) {
      if (feed.problem() || feed.publishers().some(({ latched }) => latched)) return Infinity;
      const usual = IMPLIED.gaps * (longestGap ?? Infinity);
      return Math.min(Math.max(usual, IMPLIED.leastMs), IMPLIED.mostMs);
    },
  };
}

/** A limit in seconds, as milliseconds. There is none if it is left out or 0. */
export const limitOf = (seconds: number | undefined): number => (seconds || Infinity) * 1000;

/** For a probe that asks only whether messages keep coming within `limit`. */
export const urgencyFor = (limit: number): Urgency => (limit >= ROOMY_MS ? 'flow' : 'each');
