import { describeBadValue, describeSilence } from './inputWords.js';
import type { Judgement } from './judgement.js';
import type { StandingFault } from './memory.js';
import type { Check, Finding, Restraint, TopicRule } from './rule.js';
import {
  createSources,
  MAX_SOURCES,
  STREAM_LENGTH,
  type Arrival,
  type Presence,
  type Source,
} from './sources.js';
import { inheritedSpell, nextSpell, type Spell } from './spell.js';
import { lowerOf, NO_LIMIT } from './velocity.js';

/** A publisher's history has all come by then. */
const HISTORY_MS = 250;
/** How long a fault counts that was over before we heard of it. */
const OVERTAKEN_MS = 100;
/** A stamp that makes a message older than this, with no stall of ours, shows a clock that is off. */
const PLAUSIBLE_DELAY_MS = 1000;

/** In place of a publisher, for an optional input that has fallen silent as a whole. */
const ANYBODY = '*';

export interface Sample extends Omit<Arrival, 'name'> {
  judgement: Judgement;
}

export interface Reading {
  condition: 'good' | 'bad' | 'stale' | 'unheard' | 'ignored';
  /** Of the source that decides the condition. */
  judgement?: Judgement;
  age: number | null;
  /** How many sources are fresh. */
  sources: number;
  /** That source is fresh, and no other publisher of the same thing disagrees. */
  isCertain: boolean;
}

export interface Input extends Required<Check> {
  rule: TopicRule;
  /** `earliest` is the oldest that an unstamped message could be: now, except after a stall. */
  hear(sample: Sample, now: number, earliest?: number): void;
  /** Whether it would only make a source younger that is good and fresh. */
  isGoodAgain(sample: Sample, now: number): boolean;
  /** Takes what the graph says of the publishers, and why the topic cannot be read. Returns whether that is news. */
  seePublishers(
    presenceOf: (id: string) => Presence,
    problem: string | undefined,
    now: number,
    hasPublisher?: boolean,
  ): boolean;
  read(now: number): Reading;
  /** What it does to the robot now, if it has a bad value. Unlike `finding`, this makes no words. */
  restraint(now: number): Restraint | undefined;
  /** The last bad message that came since then, even if it is over, in words. */
  tripSince(time: number): string | undefined;
  /** The faults that a controller which starts now could not find again. */
  standing(now: number): StandingFault[];
  inherit(fault: StandingFault, now: number, wallTime: number): void;
  /** Names the sources that have fallen silent, and that a person may decide to do without. */
  missing(now: number): string[];
  forgetMissing(now: number): void;
  forgetInherited(): void;
  forgetAll(): void;
}

/** How a rule's sources stand at one moment. */
interface Tally {
  fresh: number;
  good?: Source<Spell>;
  /** The one that has been in fault longest is first. */
  bad: Source<Spell>[];
  missing: Source<Spell>[];
}

/** One publisher says that it is bad, and another that it is good. */
const isContradicted = ({ bad: [bad], good }: Tally): boolean =>
  bad !== undefined && bad.name === undefined && good !== undefined;

/** What one rule has heard, and what that comes to. */
export function createInput(rule: TopicRule): Input {
  const newSources = () =>
    createSources<Spell>({
      ageLimit: rule.ageLimit,
      mayFallSilent: rule.ifSilent === 'ok',
      countsEachPublisher: rule.countsEachPublisher,
      isFault: ({ tripsAt }) => tripsAt < Infinity,
      endsFault: ({ judgement }) => judgement.endsFault,
      isMereLimit: ({ judgement }) => !!rule.withoutLimit && judgement.limit() !== undefined,
    });
  let sources = newSources();
  let unreadable: string | undefined;
  let hasHadEnough = false;
  let hasTooMany = false;
  /** An earlier controller has heard this optional input. */
  let isExpected = false;
  let isPublished = false;
  let historyUntil = -Infinity;
  let trip: { judgement: Judgement; at: number; isOvertaken: boolean } | undefined;

  function tally(now: number): Tally {
    const found: Tally = { fresh: 0, bad: [], missing: [] };
    for (const source of sources.all()) {
      const isFresh = sources.isFresh(source, now);
      if (isFresh) found.fresh++;
      const isMissing = sources.isMissing(source, now);
      const isBad = now >= source.value.tripsAt && sources.isInFault(source, now);
      // The limit that a silent source gave last is no limit for now.
      if (isBad && !(isMissing && rule.withoutLimit)) found.bad.push(source);
      else if (isMissing) found.missing.push(source);
      else if (isFresh && source.heardAt > (found.good?.heardAt ?? -Infinity)) found.good = source;
    }
    // Once everybody is silent, that is the fault, and not what a dead publisher said last.
    if (!found.good && rule.ifSilent !== 'ok')
      found.bad = found.bad.filter((source) => !sources.hasLapsed(source, now));
    found.bad.sort((a, b) => a.value.tripsAt - b.value.tripsAt);
    return found;
  }

  const wasHeard = (): boolean => isExpected || sources.latest() !== undefined;

  function silenceIn({ fresh, missing }: Tally): 'stale' | 'unheard' | 'ignored' | undefined {
    if (rule.ifSilent === 'ok' || (missing.length === 0 && fresh >= rule.minSources))
      return undefined;
    if (missing.length > 0 || hasHadEnough) return 'stale';
    return rule.ifSilent === 'optional' && !wasHeard() && !isPublished ? 'ignored' : 'unheard';
  }

  const overtakenTrip = (now: number): Judgement | undefined =>
    trip?.isOvertaken && now < trip.at + OVERTAKEN_MS ? trip.judgement : undefined;

  function read(now: number, found = tally(now)): Reading {
    const [bad] = found.bad;
    const source = bad ?? found.missing[0] ?? found.good ?? sources.latest();
    const overtaken = bad ? undefined : overtakenTrip(now);
    return {
      condition: bad || overtaken ? 'bad' : (silenceIn(found) ?? 'good'),
      judgement: overtaken ?? source?.value.judgement,
      age: source ? now - source.heardAt : null,
      sources: found.fresh,
      isCertain:
        source !== undefined &&
        sources.isFresh(source, now) &&
        (rule.ageLimit() > 0 || source.presence === 'present') &&
        !(isContradicted(found) || overtaken || unreadable),
    };
  }

  function restraintOf(found: Tally): Restraint {
    if (!rule.withoutLimit) return rule.restraint;
    const limits = found.bad.map(({ value }) => value.judgement.limit());
    const isUnknown = limits.length === 0 || unreadable || hasTooMany || silenceIn(found);
    if (isUnknown || !limits.every((limit) => limit !== undefined)) return rule.withoutLimit;
    return { ...rule.restraint, limit: limits.reduce(lowerOf, NO_LIMIT) };
  }

  function whatIsWrong(found: Tally, now: number): Finding | undefined {
    const { condition, judgement, age, isCertain } = read(now, found);
    const problem = hasTooMany ? `it has over ${MAX_SOURCES} sources; look at its per` : unreadable;
    if (problem && condition !== 'bad')
      return { kind: 'unreadable', text: `${rule.label} cannot be read: ${problem}` };
    if (condition === 'good' || condition === 'ignored') return undefined;

    const silence = silenceIn(found);
    // A limit that cannot be read is a hold, so that is the graver fault.
    if (!judgement || condition !== 'bad' || (rule.withoutLimit && silence === 'stale'))
      return describeSilence(rule, { ...found, age, isUnheard: silence === 'unheard' }, now);

    const [bad] = found.bad;
    const isDefinite = isCertain && judgement.health === 'bad';
    return {
      ...describeBadValue(rule, judgement, isContradicted(found)),
      since: bad?.value.tripsAt,
      // Its tolerance has run out for want of a later message, which may be waiting in our queue.
      silence:
        bad && bad.value.tripsAt > bad.value.at
          ? { isUnheard: false, limit: rule.tolerance }
          : undefined,
      isDefinite,
      mayBeOver: now < historyUntil && (trip?.at ?? -Infinity) < historyUntil - HISTORY_MS,
      meansManualMode: rule.isModeSwitch && isDefinite,
    };
  }

  /** Whether nobody would say it again, or a later message could hide it. */
  function isWorthKeeping(source: Source<Spell>, now: number): boolean {
    if (rule.ageLimit() === 0 || rule.ifSilent !== 'stale') return true;
    if (now < source.value.tripsAt) return false;
    if (rule.hasHysteresis || rule.tolerance > 0 || source.name !== undefined) return true;
    if (sources.hasLapsed(source, now)) return false;
    return [...sources.all()].length > 1 || !sources.isFresh(source, now);
  }

  /** An optional input that was heard once, and is not now. */
  const isWhollySilent = (now: number): boolean =>
    rule.ifSilent === 'optional' && wasHeard() && tally(now).fresh === 0;

  /** A publisher that still runs has the last word on its own fault. */
  const dispensable = (now: number): Source<Spell>[] =>
    (tally(now).fresh >= rule.minSources ? [...sources.all()] : []).filter(
      (it) =>
        sources.isMissing(it, now) &&
        (it.name !== undefined || rule.withoutLimit !== undefined || !sources.isInFault(it, now)),
    );

  function forgetAll(): void {
    sources = newSources();
    hasHadEnough = hasTooMany = isExpected = false;
    trip = undefined;
  }

  return {
    rule,
    forgetAll,
    forgetInherited() {
      isExpected = false;
      sources.forget(({ isInherited }) => isInherited === true);
    },
    read: (now) => read(now),

    finding(now) {
      const found = tally(now);
      const finding = whatIsWrong(found, now);
      return finding && { ...finding, restraint: restraintOf(found) };
    },

    restraint(now) {
      const found = tally(now);
      return found.bad.length > 0 || overtakenTrip(now) ? restraintOf(found) : undefined;
    },

    isGoodAgain({ judgement, publisher }, now) {
      if (judgement.source === null) return true;
      const source = sources.of({ name: judgement.source, publisher });
      // A new one may yet turn out to have replaced another.
      if (!source || source.newSince !== undefined) return false;
      return (
        judgement.endsFault && source.value.tripsAt === Infinity && sources.isFresh(source, now)
      );
    },

    hear(sample, now, earliest = now) {
      const { judgement, publisher, isHistory } = sample;
      if (judgement.source === null) return;
      const isPlausible = (time: number): boolean =>
        !isHistory && time >= Math.min(earliest, now - PLAUSIBLE_DELAY_MS);
      const source = sources.hear(
        { ...sample, name: judgement.source },
        (before, heardAt) => {
          const at = isPlausible(heardAt) ? heardAt : now;
          const wasStale =
            rule.ifSilent !== 'ok' && before !== undefined && !sources.isFresh(before, at);
          return nextSpell(rule, before?.value, { judgement, sentAt: sample.sentAt, at, wasStale });
        },
        now,
        earliest,
      );
      // A message whose source could not be read is its publisher's fault, until one can be.
      if (judgement.source !== undefined)
        sources.forget((it) => it.name === undefined && it.publisher === publisher);

      hasTooMany ||= source === 'too many';
      hasHadEnough ||= rule.minSources === 1 || tally(now).fresh >= rule.minSources;
      if (isHistory) historyUntil = now + HISTORY_MS;
      const isOvertaken = typeof source === 'string';
      const trips = isOvertaken ? rule.tolerance === 0 : source.value.at >= source.value.tripsAt;
      if (trips && !isHistory && judgement.health !== 'good')
        trip = { judgement, at: now, isOvertaken };
    },

    seePublishers(presenceOf, problem, now, hasPublisher = false) {
      const before = { ...read(now), unreadable };
      unreadable = problem;
      isPublished = hasPublisher && !rule.endsWithPublisher;
      sources.seePublishers(presenceOf, now);
      const hasLeft = (source: Source<Spell>): boolean => sources.hasLapsed(source, now);
      const areAllGone = [...sources.all()].every((it) => it.presence === 'gone' && hasLeft(it));
      if (rule.endsWithPublisher && areAllGone) forgetAll();
      const { condition, isCertain } = read(now);
      return (
        condition !== before.condition ||
        isCertain !== before.isCertain ||
        problem !== before.unreadable
      );
    },

    changesAt(now) {
      let soonest = sources.changesAt(now);
      for (const { value } of sources.all())
        if (value.tripsAt > now) soonest = Math.min(soonest, value.tripsAt);
      return soonest;
    },

    tripSince: (time) =>
      trip && trip.at >= time ? describeBadValue(rule, trip.judgement, false).text : undefined,

    standing(now) {
      if (rule.endsWithPublisher || rule.restraint.reaction === 'report') return [];
      const standing: StandingFault[] = [];
      for (const source of sources.all()) {
        const { name, publisher, value } = source;
        // A stream's stamp would have the disk written for each message.
        const isEvent =
          value.judgement.health === 'bad' &&
          source.repeats < STREAM_LENGTH &&
          (rule.ageLimit() === 0 || rule.ifSilent === 'ok');
        const sentAt = isEvent ? source.sentAt : value.beganAt;
        const whose = { rule: rule.name, name, publisher };
        if (sources.isInFault(source, now) && isWorthKeeping(source, now))
          standing.push({ ...whose, sentAt, words: value.cause.describe() });
        else if (sources.isMissing(source, now) && (name !== undefined || tally(now).fresh > 0))
          standing.push({ ...whose, sentAt: source.sentAt });
      }
      return isWhollySilent(now)
        ? [...standing, { rule: rule.name, publisher: ANYBODY, sentAt: 0 }]
        : standing;
    },

    inherit({ name: itsName, publisher, sentAt, words }, now, arrivedAt) {
      if (publisher === ANYBODY) return void (isExpected = true);
      // The rule may have lost its `per` since.
      const name = rule.namesSources ? itsName : undefined;
      const spell = inheritedSpell(name, words, sentAt, now);
      const source = sources.inherit({ name, publisher, sentAt, arrivedAt }, spell, now);
      // We have heard it since, but could not know that its fault had already begun.
      if (words && !source.value.judgement.endsFault)
        source.value = { ...spell, judgement: source.value.judgement };
    },

    missing(now) {
      if (isWhollySilent(now)) return [rule.topic];
      return dispensable(now).map(({ name }) => name ?? `a publisher of ${rule.topic}`);
    },

    forgetMissing(now) {
      const given = dispensable(now);
      sources.forget((source) => given.includes(source));
      hasTooMany = false;
      if (isWhollySilent(now)) forgetAll();
    },
  };
}
