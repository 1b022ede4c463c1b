import { quoted, type Judgement } from './judgement.js';
import { seconds, type Finding, type TopicRule } from './rule.js';
import type { Source } from './sources.js';

const subjectOf = ({ label }: TopicRule, source: string | null | undefined): string =>
  typeof source === 'string' ? `${label} (${quoted(source)})` : label;

/** The value against its threshold, after the rule's own description. Its age is not the cause. */
export function describeBadValue(
  rule: TopicRule,
  judgement: Judgement,
  isContradicted: boolean,
): Pick<Finding, 'kind' | 'text' | 'remedy'> {
  const { kind, text } = judgement.describe();
  const fact = `${subjectOf(rule, judgement.source)} ${text}`;
  const remark = isContradicted ? ', and its publishers disagree' : '';
  if (judgement.health === 'error')
    return { kind, text: fact + remark, remedy: `a message on ${rule.topic} that can be judged` };
  return {
    kind,
    text: rule.description ? `${rule.description} (${fact}${remark})` : fact + remark,
  };
}

export interface Silence {
  isUnheard: boolean;
  /** Of the source that has fallen silent, or else of the last one heard. */
  age: number | null;
  fresh: number;
  missing: readonly Source<unknown>[];
}

export function describeSilence(
  rule: TopicRule,
  { isUnheard, age, fresh, missing: [missing] }: Silence,
  now: number,
): Finding {
  const { label, topic, minSources } = rule;
  const limit = rule.ageLimit();
  const limitText = limit > 0 ? `limit ${seconds(limit)}` : 'no limit';
  const tooFew = `${label} has only ${fresh} of its ${minSources} sources on ${topic} (${limitText})`;
  const remedy = `a fresh message on ${topic}${minSources > 1 ? ' from each source' : ''}`;
  if (isUnheard || age === null) {
    const text = fresh > 0 ? tooFew : `${label} has never been heard on ${topic} (${limitText})`;
    return { kind: 'unheard', text, remedy, silence: { isUnheard: true } };
  }

  const stale = { kind: 'stale', remedy, silence: { isUnheard: false, limit } };
  if (fresh > 0 && !missing) return { ...stale, text: tooFew };
  const itsAge = missing ? now - missing.heardAt : age;
  const ages = `(age ${seconds(itsAge)}, ${limitText})`;
  const subject =
    fresh > 0 && missing?.name === undefined
      ? `one publisher of ${label}`
      : subjectOf(rule, missing?.name);
  return {
    ...stale,
    text: `${subject} ${limit > 0 ? 'is stale' : 'has lost its publisher'} ${ages}`,
    since: limit > 0 && !missing?.isInherited ? now - itsAge + limit : undefined,
    remedy:
      fresh >= minSources
        ? `that source to be heard on ${topic}, or two calls of safety_controller/reset to do without it`
        : remedy,
  };
}
