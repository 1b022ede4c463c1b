import { createDelayEstimator, type DelayEstimator } from './delayEstimator.js';
import { seconds, type Fault, type Reaction } from './fault.js';

/** A publisher can be heard shortly before the graph lists it. */
const LISTING_GRACE_MS = 1000;
const MAX_SHOWN_LENGTH = 60;

export type InputValue = string | boolean;

/** What one input must say, and what happens when it does not. */
export interface InputRule {
  name: string;
  /** How a sentence calls it, if not by its name. */
  label?: string;
  topic: string;
  wanted: InputValue;
  required: boolean;
  /** In milliseconds. At 0 a value counts for as long as its publisher is in the graph. */
  ageLimit: () => number;
  reaction: Reaction;
  /** A stop from a publisher that then fell silent stands, even if another one says go. */
  holdsStop: boolean;
}

export interface Sample {
  value: InputValue;
  publisher: string;
  /** Both on wall clocks: the sender's (0 if the middleware gives none), and ours at arrival. */
  sentAt: number;
  arrivedAt: number;
}

export interface Reading {
  condition: 'good' | 'bad' | 'stale' | 'unheard';
  value: InputValue | null;
  age: number | null;
  /** Every current publisher says `value`, and has done so within the age limit. */
  isCertain: boolean;
}

export interface Input {
  rule: InputRule;
  /** `earliest` is the oldest that an unstamped message could be: now, except after a stall. */
  hear(sample: Sample, now: number, earliest?: number): void;
  /** Takes the publishers that the graph lists, and what is wrong with any that cannot be read. */
  seePublishers(ids: readonly string[], problem: string | undefined, now: number): void;
  read(now: number): Reading;
  fault(now: number): Fault | undefined;
  /** When the reading will next change by age alone. */
  changesAt(now: number): number;
}

interface Voice {
  value: InputValue;
  heardAt: number;
  /** It has said this more than once, so its silence means that it died. */
  repeats: boolean;
  isPresent: boolean;
  wasListed: boolean;
  delayOf: DelayEstimator;
}

/** Keeps each publisher's last word apart, so that two that disagree mean stop, not flicker. */
export function createInput(rule: InputRule): Input {
  const voices = new Map<string, Voice>();
  let latest: Voice | undefined;
  let unreadable: string | undefined;
  let idsMatchGraph = false;
  let faultSince: number | undefined;

  const isFresh = (voice: Voice, now: number): boolean =>
    rule.ageLimit() > 0 ? now < voice.heardAt + rule.ageLimit() : voice.isPresent;

  function read(now: number): Reading {
    let good: Voice | undefined;
    let bad: Voice | undefined;
    for (const voice of voices.values()) {
      if (voice.value === rule.wanted) {
        if (isFresh(voice, now) && voice.heardAt > (good?.heardAt ?? -Infinity)) good = voice;
      } else if (isFresh(voice, now) || (voice.isPresent && (rule.holdsStop || !voice.repeats))) {
        if (voice.heardAt > (bad?.heardAt ?? -Infinity)) bad = voice;
      }
    }
    const voice = bad ?? good ?? latest;
    if (!voice) return { condition: 'unheard', value: null, age: null, isCertain: false };
    return {
      condition: bad ? 'bad' : good ? 'good' : 'stale',
      value: voice.value,
      age: now - voice.heardAt,
      isCertain: isFresh(voice, now) && !(bad && good) && !unreadable,
    };
  }

  function describe({ condition, value, age, isCertain }: Reading): string {
    if (unreadable && condition !== 'bad') return `cannot be read: ${unreadable}`;
    const limit = rule.ageLimit();
    const limitText = limit > 0 ? `limit ${seconds(limit)}` : 'no limit';
    if (age === null) return `has never been heard on ${rule.topic} (${limitText})`;
    const ages = `(age ${seconds(age)}, ${limitText})`;
    if (condition === 'stale')
      return `${limit > 0 ? 'is stale' : 'has lost its publisher'} ${ages}`;
    const disagree = !isCertain && !unreadable && (limit === 0 || age < limit);
    return `is ${show(value)}${disagree ? ', and its publishers disagree' : ''} ${ages}`;
  }

  return {
    rule,
    read,

    hear({ value, publisher, sentAt, arrivedAt }, now, earliest = now) {
      const before = voices.get(publisher);
      const delayOf = before?.delayOf ?? createDelayEstimator(now - arrivedAt);
      const heardAt = sentAt > 0 ? now - delayOf(sentAt, now, earliest) : earliest;
      latest = {
        value,
        heardAt: Math.max(heardAt, before?.heardAt ?? -Infinity),
        repeats: before?.value === value,
        isPresent: true,
        wasListed: before?.wasListed ?? false,
        delayOf,
      };
      voices.set(publisher, latest);
    },

    seePublishers(ids, problem, now) {
      unreadable = problem;
      idsMatchGraph ||= ids.some((id) => voices.has(id));
      for (const [id, voice] of voices) {
        const isListed = ids.includes(id);
        // Some middlewares put other ids on messages than in the graph; any publisher must do there.
        const mayBeListed =
          now - voice.heardAt < LISTING_GRACE_MS || (!idsMatchGraph && ids.length > 0);
        voice.isPresent = isListed || (voice.isPresent && !voice.wasListed && mayBeListed);
        voice.wasListed ||= isListed;
        if (!voice.isPresent && !isFresh(voice, now)) voices.delete(id);
      }
    },

    fault(now) {
      if (!rule.required) return undefined;
      const reading = read(now);
      if (reading.condition === 'good' && !unreadable) return (faultSince = undefined);
      const overdue =
        reading.condition === 'stale' && rule.ageLimit() > 0
          ? Number(reading.age) - rule.ageLimit()
          : 0;
      faultSince ??= now - overdue;
      return {
        source: rule.name,
        kind:
          reading.condition === 'bad'
            ? `is ${show(reading.value)}`
            : unreadable
              ? 'unreadable'
              : reading.condition,
        text: `${rule.label ?? rule.name} ${describe(reading)}`,
        remedy: `${rule.topic} to be ${show(rule.wanted)} and fresh`,
        since: faultSince,
        allowsRamp: rule.reaction.allowsRamp,
        allowsManual: rule.reaction.allowsManual,
      };
    },

    changesAt(now) {
      let soonest = Infinity;
      for (const { heardAt } of voices.values()) {
        const expiry = heardAt + rule.ageLimit();
        if (expiry > now) soonest = Math.min(soonest, expiry);
      }
      return soonest;
    },
  };
}

// Quoted and cut short, so that no publisher can forge a log line or flood the status.
const show = (value: InputValue | null): string =>
  JSON.stringify(typeof value === 'string' ? value.slice(0, MAX_SHOWN_LENGTH) : value);
