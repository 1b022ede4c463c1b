import { inSeconds, stale, type Reading } from '../engine/probe.js';
import type { Feed } from './senses.js';

/**
 * The fault of a topic that has never been heard, or not within `limit`; otherwise undefined. With
 * no limit, the last message stands for as long as the topic can be heard.
 */
export function silence(
  topic: string,
  feed: Feed,
  heardAt: number | undefined,
  limit: number,
  now: number,
): Reading | undefined {
  if (heardAt !== undefined && limit === Infinity) return deafness(topic, feed);
  if (heardAt !== undefined && now - heardAt <= limit) return undefined;
  const what =
    heardAt === undefined
      ? `nothing has been heard on ${topic}`
      : `${topic} has been silent for ${inSeconds(now - heardAt)} (limit ${inSeconds(limit)})`;
  const problem = feed.problem();
  return stale(problem ? `${what}: ${problem}` : what);
}

/** The fault of a topic on which silence means nothing, since no publisher of it can be heard. */
export function deafness(topic: string, feed: Feed): Reading | undefined {
  const problem = feed.problem();
  return problem === undefined ? undefined : stale(`${topic} cannot be heard: ${problem}`);
}

/** An optional limit in seconds, as milliseconds. */
export const limitOf = (seconds: number | undefined): number => (seconds ?? Infinity) * 1000;
