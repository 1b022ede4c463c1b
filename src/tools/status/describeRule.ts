import type { InputReport, SpeedLimitReport } from '../../formats/telemetry.js';
import { formatDuration } from './formatDuration.js';

const PLAIN_TYPES = ['std_msgs/msg/Bool', 'std_msgs/msg/String', ''];

/** Such as `0.3 m/s and 0.5 rad/s`. Empty where there is none. */
export function describeLimit({ linear, angular }: SpeedLimitReport): string {
  const speeds = [];
  if (linear !== null) speeds.push(`${Number(linear.toFixed(2))} m/s`);
  if (angular !== null) speeds.push(`${Number(angular.toFixed(2))} rad/s`);
  return speeds.join(' and ');
}

/** Such as `forward motion or turning`. Left and right are no turns, so they say that. */
export function describeDirections(
  directions: Readonly<InputReport['directions']>,
  word: 'and' | 'or',
): string {
  const list = new Intl.ListFormat('en-GB', {
    type: word === 'or' ? 'disjunction' : 'conjunction',
  });
  const ways = directions.filter((each) => each !== 'turning');
  const named = ways.map((way) => (way === 'left' || way === 'right' ? `sideways ${way}` : way));
  const parts = [
    named.length > 0 && `${list.format(named)} motion`,
    ways.length < directions.length && 'turning',
  ];
  return parts.filter(Boolean).join(` ${word} `);
}

export function describeReaction({ reaction, speedLimit, directions }: InputReport): string {
  const limit = describeLimit(speedLimit);
  const motion = describeDirections(directions, 'and');
  if (reaction === 'hold' && motion) return `hold ${motion}`;
  return [reaction, motion, limit && `to ${limit}`].filter(Boolean).join(' ');
}

/** A muted rule's own condition is still worth knowing: it applies again when the muting ends. */
export const describeCondition = ({ condition, mutedBy }: InputReport): string =>
  mutedBy ? `${condition}, muted by ${mutedBy}` : condition;

/** The rest of a sentence that begins "Stopped". A rule's description is a sentence of its own. */
export function describeCause(cause: string, rules: readonly InputReport[]): string {
  const isDescribed = (text: string): boolean =>
    rules.some(({ description }) => description && text.startsWith(description));
  const sentence = /[.?!]$/.test(cause) ? cause : `${cause}.`;
  if (isDescribed(cause)) return `: ${sentence}`;
  return isDescribed(cause.replace(/^latched: /, '')) ? `, ${sentence}` : ` because ${sentence}`;
}

/** It read a whole Bool or String, and not fields that need a sentence. */
export const hasPlainValue = ({ topic, type, problem }: InputReport): boolean =>
  topic !== '' && PLAIN_TYPES.includes(type) && !problem;

/** What the rule read, or why it could not. Empty if there is nothing to say. */
export function describeValue(rule: InputReport): string {
  if (rule.problem) return rule.problem;
  if (rule.value === null) return '';
  return hasPlainValue(rule) ? JSON.stringify(rule.value) : String(rule.value);
}

function describeAge({ topic, condition, age, limit, ifSilent }: InputReport): string {
  if (!topic || (condition === 'ignored' && age === null)) return '';
  const heard = age === null ? 'never heard' : `age ${formatDuration(age)}`;
  if (ifSilent === 'ok') return `${heard}, may be silent`;
  return `${heard}, ${limit > 0 ? `limit ${formatDuration(limit)}` : 'no limit'}`;
}

/** The cells of one line of a table. The value comes last, since it can be long. */
export const ruleRow = (rule: InputReport): string[] => [
  rule.name,
  describeCondition(rule),
  describeReaction(rule),
  describeAge(rule),
  describeValue(rule),
];
