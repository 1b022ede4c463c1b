import type { InputReport } from '../../formats/telemetry.js';

/** A limit under this share of the highest that was seen counts as a trip. */
const TRIPPED = 0.8;

/**
 * A rule that reads its speed from each message, with no top speed to reach, is always in fault. Returns
 * a function that shows such a rule as healthy while it allows about the most that it ever has.
 */
export function createSpeedRules(): (rule: InputReport) => InputReport {
  const highest = new Map<string, number>();
  return (rule) => {
    const speed = rule.readLimit.linear ?? rule.readLimit.angular;
    if (speed === null || rule.condition !== 'bad') return rule;
    const most = Math.max(speed, highest.get(rule.name) ?? 0);
    highest.set(rule.name, most);
    return speed >= TRIPPED * most ? { ...rule, condition: 'good' } : rule;
  };
}
