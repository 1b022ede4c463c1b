import { createDelayEstimator, type DelayEstimator } from './delayEstimator.js';

export const MAX_SOURCES = 64;
/** A publisher that has said the same so many times in a row, each in time, is expected to go on. */
export const STREAM_LENGTH = 5;
/** For this long after our first look, the graph may not yet show the publisher of an inherited fault. */
const DISCOVERY_MS = 2000;

/** Whether a publisher is still in the graph. Not every middleware can always tell. */
export type Presence = 'present' | 'unsure' | 'gone';

/** Where a message comes from, and when. */
export interface Arrival {
  /** Of its source, where `per` gives one. Otherwise each publisher is a source. */
  name?: string;
  publisher: string;
  /** Both on wall clocks: the sender's (0 if the middleware gives none), and ours at arrival. */
  sentAt: number;
  arrivedAt: number;
  /** A latched publisher has kept it from before we listened. */
  isHistory?: boolean;
  /** A later message of its publisher has come before it. */
  isOvertaken?: boolean;
}

/** One source's last message. Times are on the monotonic clock, but for `sentAt`. */
export interface Source<Value> extends Pick<Arrival, 'name' | 'publisher' | 'sentAt'> {
  value: Value;
  /** What its age counts from. */
  heardAt: number;
  /** What puts it in order with other publishers' messages. */
  saidAt: number;
  presence: Presence;
  /** Messages in a row that were alike in being a fault or not, each within the age limit. */
  repeats: number;
  /** Until it has become a stream: when it was first heard. It may be a publisher that has restarted. */
  newSince: number | undefined;
  /** An earlier controller heard it, and we have not. */
  isInherited?: boolean;
}

export interface SourcePolicy<Value> {
  /** At 0 a value counts while its publisher lives. */
  ageLimit(): number;
  /** As on a topic of events. */
  mayFallSilent: boolean;
  /**
   * Whether each publisher is a device of its own: one that hangs is missing, and its last fault
   * stands while it lives. Otherwise a publisher that has fallen silent is replaced by any other.
   */
  countsEachPublisher: boolean;
  isFault(value: Value): boolean;
  /** Whether it is evidence that a fault is over. */
  endsFault(value: Value): boolean;
  /** Whether it is a fault only in giving a speed limit, which a respawned driver's may replace. */
  isMereLimit?(value: Value): boolean;
}

export interface Sources<Value> {
  /**
   * `next` gives the source's new value. `earliest` is the oldest that an unstamped message could be:
   * now, except after a stall. Returns the source, or why the message is not its last.
   */
  hear(
    arrival: Arrival,
    next: (before: Source<Value> | undefined, heardAt: number) => Value,
    now: number,
    earliest?: number,
  ): Source<Value> | 'older' | 'too many';
  /** Takes on a source that an earlier controller heard. Returns the source as we know it. */
  inherit(arrival: Arrival, value: Value, now: number): Source<Value>;
  seePublishers(presenceOf: (id: string) => Presence, now: number): void;
  of(whose: Pick<Arrival, 'name' | 'publisher'>): Source<Value> | undefined;
  all(): Iterable<Source<Value>>;
  /** The one that was heard last, even if it has been forgotten since. */
  latest(): Source<Value> | undefined;
  isFresh(source: Source<Value>, now: number): boolean;
  /** Whether its last message was a fault, and no later evidence has ended that. */
  isInFault(source: Source<Value>, now: number): boolean;
  /** Whether its publisher has died or left, so that a later message of another may speak for it. */
  hasLapsed(source: Source<Value>, now: number): boolean;
  /** Whether it has to be fresh, and is not. */
  isMissing(source: Source<Value>, now: number): boolean;
  forget(picks: (source: Source<Value>) => boolean): void;
  /** When the next one goes stale. */
  changesAt(now: number): number;
}

const keyOf = ({ name, publisher }: Pick<Arrival, 'name' | 'publisher'>): string =>
  name === undefined ? publisher : `=${name}`;

/** Keeps the sources on one topic apart, each with its own value and age, so that none speaks for another. */
export function createSources<Value>(policy: SourcePolicy<Value>): Sources<Value> {
  const sources = new Map<string, Source<Value>>();
  const delays = new Map<string, DelayEstimator>();
  let latest: Source<Value> | undefined;
  /** The latest message that ends a lapsed publisher's fault. */
  let healthySaidAt = -Infinity;
  let graph: { presenceOf: (id: string) => Presence; since: number } | undefined;

  const presenceOfInherited = (publisher: string, now: number): Presence =>
    graph && now - graph.since >= DISCOVERY_MS ? graph.presenceOf(publisher) : 'present';

  const some = (test: (source: Source<Value>) => boolean): boolean =>
    [...sources.values()].some(test);

  function forget(picks: (source: Source<Value>) => boolean): void {
    for (const [key, source] of sources) if (picks(source)) sources.delete(key);
  }

  function isFresh(source: Source<Value>, now: number): boolean {
    if (source.isInherited) return false;
    if (policy.ageLimit() > 0) return now < source.heardAt + policy.ageLimit();
    return policy.isFault(source.value)
      ? source.presence !== 'gone'
      : source.presence === 'present';
  }

  function hasLapsed(source: Source<Value>, now: number): boolean {
    if (source.name !== undefined || isFresh(source, now)) return false;
    return source.presence === 'gone' || (source.repeats > 1 && !policy.countsEachPublisher);
  }

  const isInFault = (source: Source<Value>, now: number): boolean =>
    policy.isFault(source.value) && !(hasLapsed(source, now) && healthySaidAt > source.saidAt);

  function isMissing(source: Source<Value>, now: number): boolean {
    if (policy.mayFallSilent || isFresh(source, now)) return false;
    if (source.name !== undefined) return true;
    const hasHung =
      policy.countsEachPublisher &&
      policy.ageLimit() > 0 &&
      source.presence === 'present' &&
      source.newSince === undefined;
    if (source.isInherited) return hasHung && !policy.isFault(source.value);
    // A killed driver stays in the graph long after it has been respawned.
    return (
      hasHung && !some((it) => (it.newSince ?? -Infinity) > source.heardAt && isFresh(it, now))
    );
  }

  function replacePredecessor(newSince: number): void {
    const [predecessor] = [...sources.values()]
      .filter((it) => it.name === undefined && it.newSince === undefined && !it.isInherited)
      .filter(({ heardAt }) => heardAt < newSince)
      .filter(({ value }) => !policy.isFault(value) || policy.isMereLimit?.(value))
      .sort((a, b) => b.heardAt - a.heardAt);
    if (policy.ageLimit() > 0) forget((source) => source === predecessor);
  }

  function hasRoom(now: number): boolean {
    if (sources.size >= MAX_SOURCES)
      forget((it) => !isFresh(it, now) && !isMissing(it, now) && !isInFault(it, now));
    return sources.size < MAX_SOURCES;
  }

  function heardAtOf({ publisher, sentAt, arrivedAt }: Arrival, now: number, earliest: number) {
    if (sentAt <= 0) return earliest;
    const delayOf = delays.get(publisher) ?? createDelayEstimator(now - arrivedAt);
    delays.set(publisher, delayOf);
    return now - delayOf(sentAt, now, earliest);
  }

  return {
    isFresh,
    isInFault,
    hasLapsed,
    isMissing,
    forget,
    of: (whose) => sources.get(keyOf(whose)),
    all: () => sources.values(),
    latest: () => latest,

    hear(arrival, next, now, earliest = now) {
      const { name, publisher, sentAt, isHistory, isOvertaken } = arrival;
      const before = sources.get(keyOf(arrival));
      const isOutOfOrder = isHistory || isOvertaken;
      if (before && isOutOfOrder && sentAt < before.sentAt) return 'older';
      if (!before && !hasRoom(now)) return 'too many';

      const heardAt = isOvertaken ? byStamp(arrival, now) : heardAtOf(arrival, now, earliest);
      const value = next(before, heardAt);
      const isRepeat =
        before?.publisher === publisher &&
        policy.isFault(before.value) === policy.isFault(value) &&
        heardAt - before.heardAt < (policy.ageLimit() || Infinity);
      const isKnown = before !== undefined && !before.isInherited;
      latest = {
        name,
        publisher,
        sentAt,
        value,
        heardAt: Math.max(heardAt, before?.heardAt ?? -Infinity),
        // Stamps of two hosts are compared only where the order of arrival says nothing.
        saidAt: Math.max(byStamp(arrival, now), isOutOfOrder ? -Infinity : earliest),
        presence: 'present',
        repeats: isRepeat ? before.repeats + 1 : 1,
        newSince: isKnown ? before.newSince : heardAt,
      };
      sources.set(keyOf(arrival), latest);
      if (policy.endsFault(value)) healthySaidAt = Math.max(healthySaidAt, latest.saidAt);
      if (latest.newSince !== undefined && latest.repeats >= STREAM_LENGTH) {
        replacePredecessor(latest.newSince);
        latest.newSince = undefined;
      }
      return latest;
    },

    inherit(arrival, value, now) {
      const known = sources.get(keyOf(arrival));
      if (known && known.sentAt >= arrival.sentAt) return known;
      const { name, publisher, sentAt } = arrival;
      const saidAt = byStamp(arrival, now);
      const source: Source<Value> = {
        ...{ name, publisher, sentAt, value, saidAt },
        heardAt: saidAt,
        presence: presenceOfInherited(publisher, now),
        repeats: 1,
        newSince: undefined,
        isInherited: true,
      };
      sources.set(keyOf(arrival), source);
      latest ??= source;
      return source;
    },

    seePublishers(presenceOf, now) {
      graph = { presenceOf, since: graph?.since ?? now };
      for (const source of sources.values())
        source.presence = (source.isInherited ? presenceOfInherited : presenceOf)(
          source.publisher,
          now,
        );
      const hasLeft = (source: Source<Value>): boolean =>
        source.presence === 'gone' && hasLapsed(source, now);
      // Of the faults of those who have left, the latest stands for all.
      const isOutlived = (source: Source<Value>): boolean =>
        some((it) => hasLeft(it) && isInFault(it, now) && it.saidAt > source.saidAt);
      forget((source) => hasLeft(source) && (!isInFault(source, now) || isOutlived(source)));
      for (const id of delays.keys()) if (!some((it) => it.publisher === id)) delays.delete(id);
    },

    changesAt(now) {
      let soonest = Infinity;
      for (const { heardAt } of sources.values()) {
        const expiry = heardAt + policy.ageLimit();
        if (expiry > now) soonest = Math.min(soonest, expiry);
      }
      return soonest;
    },
  };
}

/** When it was sent, if the two clocks agree; never later than now. */
const byStamp = ({ sentAt, arrivedAt }: Arrival, now: number): number =>
  sentAt > 0 ? now - Math.max(0, arrivedAt - sentAt) : now;
