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

export function describeReaction({ reaction, speedLimit }: InputReport): string {
  const limit = describeLimit(speedLimit);
  return limit ? `${reaction} to ${limit}` : reaction;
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
  rule.condition,
  describeReaction(rule),
  describeAge(rule),
  describeValue(rule),
];
