import { createDelayEstimator, type DelayEstimator } from './delayEstimator.js';
import { seconds, type Check, type Finding, type TopicRule } from './rule.js';

/** One message, as one rule has judged it. */
export interface Judgement {
  /** `error`: it could not be judged, which is a fault. */
  health: 'good' | 'bad' | 'error';
  /** Put into words only on demand, so that none are made on the way to a zero. */
  describe(): { value: string | boolean; kind: string; text: string };
}

export interface Sample {
  judgement: Judgement;
  publisher: string;
  /** Both on wall clocks: the sender's (0 if the middleware gives none), and ours at arrival. */
  sentAt: number;
  arrivedAt: number;
}

/** Whether a publisher is still in the graph. Not every middleware can always tell. */
export type Presence = 'present' | 'unsure' | 'gone';

export interface Reading {
  condition: 'good' | 'bad' | 'stale' | 'unheard' | 'ignored';
  judgement?: Judgement;
  age: number | null;
  /** Every current publisher agrees, and has done so within the age limit. */
  isCertain: boolean;
}

export interface Input extends Required<Check> {
  rule: TopicRule;
  /** `earliest` is the oldest that an unstamped message could be: now, except after a stall. */
  hear(sample: Sample, now: number, earliest?: number): void;
  /** Takes what the graph says of the publishers, and why the topic cannot be read, if so. */
  seePublishers(
    presenceOf: (id: string) => Presence,
    problem: string | undefined,
    now: number,
  ): void;
  read(now: number): Reading;
}

/** One publisher's last word. */
interface Voice {
  judgement: Judgement;
  heardAt: number;
  /** It has said this more than once, so its silence means that it died. */
  repeats: boolean;
  presence: Presence;
  delayOf: DelayEstimator;
}

const isGood = (voice: Voice): boolean => voice.judgement.health === 'good';

/** What one rule has heard. Publishers are kept apart, so that two that disagree mean a fault, not flicker. */
export function createInput(rule: TopicRule): Input {
  const voices = new Map<string, Voice>();
  let latest: Voice | undefined;
  let unreadable: string | undefined;

  function isFresh(voice: Voice, now: number): boolean {
    if (rule.ageLimit() > 0) return now < voice.heardAt + rule.ageLimit();
    return isGood(voice) ? voice.presence === 'present' : voice.presence !== 'gone';
  }

  const outlastsItsAge = (voice: Voice): boolean =>
    !isGood(voice) && voice.presence !== 'gone' && (rule.keepsLastFault || !voice.repeats);

  function conditionInSilence(): Reading['condition'] {
    if (rule.ifSilent === 'optional' && voices.size === 0) return 'ignored';
    if (rule.ifSilent === 'ok') return latest && !isGood(latest) ? 'bad' : 'good';
    return latest ? 'stale' : 'unheard';
  }

  function read(now: number): Reading {
    let good: Voice | undefined;
    let bad: Voice | undefined;
    for (const voice of voices.values()) {
      if (!isFresh(voice, now) && !outlastsItsAge(voice)) continue;
      if (isGood(voice) && voice.heardAt > (good?.heardAt ?? -Infinity)) good = voice;
      if (!isGood(voice) && voice.heardAt > (bad?.heardAt ?? -Infinity)) bad = voice;
    }
    const current = bad ?? good;
    const voice = current ?? latest;
    const condition = bad ? 'bad' : 'good';
    return {
      condition: current ? condition : conditionInSilence(),
      judgement: voice?.judgement,
      age: voice ? now - voice.heardAt : null,
      isCertain: current !== undefined && isFresh(current, now) && !(bad && good) && !unreadable,
    };
  }

  function finding(now: number): Finding | undefined {
    const { condition, judgement, age, isCertain } = read(now);
    if (unreadable && condition !== 'bad')
      return { kind: 'unreadable', text: `${rule.label} cannot be read: ${unreadable}` };
    if (condition === 'good' || condition === 'ignored') return undefined;

    const limit = rule.ageLimit();
    const limitText = limit > 0 ? `limit ${seconds(limit)}` : 'no limit';
    if (!judgement || age === null)
      return {
        kind: 'unheard',
        text: `${rule.label} has never been heard on ${rule.topic} (${limitText})`,
      };
    const ages = `(age ${seconds(age)}, ${limitText})`;
    if (condition === 'stale' && limit > 0)
      return { kind: 'stale', text: `${rule.label} is stale ${ages}`, since: now - age + limit };
    if (condition === 'stale')
      return { kind: 'stale', text: `${rule.label} has lost its publisher ${ages}` };

    const { kind, text } = judgement.describe();
    const disagree =
      [...voices.values()].some((voice) => isGood(voice) && isFresh(voice, now)) &&
      (limit === 0 || age < limit);
    return {
      kind,
      text: `${rule.label} ${text}${disagree ? ', and its publishers disagree' : ''} ${ages}`,
      meansManualMode: rule.isModeSwitch && isCertain && judgement.health === 'bad',
    };
  }

  return {
    rule,
    read,
    finding,

    hear({ judgement, publisher, sentAt, arrivedAt }, now, earliest = now) {
      const before = voices.get(publisher);
      const delayOf = before?.delayOf ?? createDelayEstimator(now - arrivedAt);
      const heardAt = sentAt > 0 ? now - delayOf(sentAt, now, earliest) : earliest;
      latest = {
        judgement,
        heardAt: Math.max(heardAt, before?.heardAt ?? -Infinity),
        repeats: before?.judgement.health === judgement.health,
        presence: 'present',
        delayOf,
      };
      voices.set(publisher, latest);
    },

    seePublishers(presenceOf, problem, now) {
      unreadable = problem;
      for (const [id, voice] of voices) {
        voice.presence = presenceOf(id);
        if (voice.presence === 'gone' && !isFresh(voice, now)) voices.delete(id);
      }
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
