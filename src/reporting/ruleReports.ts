import type { ControllerParameters, RuleSettings } from '../config/controllerSchema.js';
import type { InputReport, SpeedLimitReport } from '../formats/telemetry.js';
import type { Check, Finding } from '../interlock/rule.js';
import { NO_LIMIT, type SpeedLimit } from '../interlock/velocity.js';
import type { RosNode } from '../ros/rosNode.js';
import { tableRows, toRule } from '../interlock/rows.js';
import type { RuleTopic } from '../controller/ruleTopic.js';

const MAX_VALUE_LENGTH = 200;

const finite = (speed: number): number | null => (speed < Infinity ? speed : null);

export const reportLimit = ({ linear, angular }: SpeedLimit): SpeedLimitReport => ({
  linear: finite(linear),
  angular: finite(angular),
});

/** Of a rule that has no condition, the limits that are expressions. */
function readLimitOf(settings: RuleSettings, finding: Finding | undefined): SpeedLimitReport {
  const hasCondition = settings.healthy_while || settings.fault_when;
  const { linear, angular } =
    finding?.restraint?.reaction === 'slow' && !hasCondition ? finding.restraint.limit : NO_LIMIT;
  return {
    linear: typeof settings.max_linear_speed === 'string' ? finite(linear) : null,
    angular: typeof settings.max_angular_speed === 'string' ? finite(angular) : null,
  };
}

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
            readLimit: reportLimit(NO_LIMIT),
            condition: isUsed ? condition : 'ignored',
            value: finding?.text ?? null,
            problem: null,
            age: null,
            limit: 0,
          };
        }
        const { condition, judgement, age } = input.read(now);
        const value = judgement?.describe().value ?? null;
        const finding = input.finding(now);
        const isUnjudged = finding?.kind === 'unreadable' || finding?.kind === 'error';
        return {
          ...row,
          type: topic.type(),
          readLimit: readLimitOf(settings, finding),
          advice: topic.adviceFor(input) ?? null,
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
