import type { ControllerParameters } from '../config/controllerSchema.js';
import type { InputReport, SpeedLimitReport } from '../formats/telemetry.js';
import type { Check } from '../interlock/rule.js';
import type { SpeedLimit } from '../interlock/velocity.js';
import type { RosNode } from '../ros/rosNode.js';
import { tableRows, toRule } from '../interlock/rows.js';
import type { RuleTopic } from '../controller/ruleTopic.js';

const MAX_VALUE_LENGTH = 200;

const finite = (speed: number): number | null => (speed < Infinity ? speed : null);

export const reportLimit = ({ linear, angular }: SpeedLimit): SpeedLimitReport => ({
  linear: finite(linear),
  angular: finite(angular),
});

/** Returns a function that says how each row of the table stands, in the table's order. */
export function reportRules(
  node: RosNode,
  parameters: ControllerParameters,
  topics: readonly RuleTopic[],
  checks: readonly Check[],
): (now: number, muted?: ReadonlyMap<string, string>) => InputReport[] {
  const reporters = tableRows(parameters)
    .filter(({ isOptIn, isUsed }) => isUsed || !isOptIn)
    .map((tableRow) => {
      const { name, settings, isUsed } = tableRow;
      const topic = topics.find(({ inputs }) => inputs.some(({ rule }) => rule.name === name));
      const input = topic?.inputs.find(({ rule }) => rule.name === name);
      const check = checks.find(({ rule }) => rule.name === name);
      const { restraint } = toRule(tableRow);
      const row = {
        name,
        topic: topic?.name ?? (settings.topic && node.resolve(settings.topic)),
        description: settings.description,
        directions: [...restraint.barred, ...restraint.slowed],
        advice: null,
        reaction: settings.reaction,
        speedLimit: reportLimit(restraint.limit),
        ifSilent: input?.rule.ifSilent ?? 'stale',
      };

      return (now: number): Omit<InputReport, 'mutedBy'> => {
        if (!topic || !input) {
          const finding = check?.finding(now);
          const condition = finding ? 'bad' : 'good';
          return {
            ...row,
            type: '',
            condition: isUsed ? condition : 'ignored',
            value: finding?.text ?? null,
            problem: null,
            age: null,
            limit: 0,
          };
        }
        const { condition, judgement, age } = input.read(now);
        const seen = topic.lastSeen(input);
        const recent = condition === 'good' ? seen.value : undefined;
        const value = recent ?? judgement?.describe().value ?? null;
        const finding = input.finding(now);
        const isUnjudged = finding?.kind === 'unreadable' || finding?.kind === 'error';
        return {
          ...row,
          type: topic.type(),
          advice: seen.advice ?? null,
          condition: isUnjudged && condition !== 'unheard' ? 'bad' : condition,
          problem: isUnjudged ? finding.text : null,
          value: typeof value === 'string' ? value.slice(0, MAX_VALUE_LENGTH) : value,
          age,
          limit: input.rule.ageLimit(),
        };
      };
    });
  return (now, muted) =>
    reporters
      .map((reporter) => reporter(now))
      .map((report) => ({ ...report, mutedBy: muted?.get(report.name) ?? null }));
}
