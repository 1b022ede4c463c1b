import type { ControllerParameters } from '../../config/controllerSchema.js';
import type { InputReport } from '../../formats/telemetry.js';
import type { Check } from '../../interlock/rule.js';
import type { RosNode } from '../../ros/rosNode.js';
import { tableRows } from '../rules.js';
import type { RuleTopic } from '../ruleTopic.js';

const MAX_VALUE_LENGTH = 200;

/** Returns a function that says how each row of the table stands, in the table's order. */
export function reportRules(
  node: RosNode,
  parameters: ControllerParameters,
  topics: readonly RuleTopic[],
  checks: readonly Check[],
): (now: number) => InputReport[] {
  const reporters = tableRows(parameters).map(({ name, settings, isUsed }) => {
    const topic = topics.find(({ inputs }) => inputs.some(({ rule }) => rule.name === name));
    const input = topic?.inputs.find(({ rule }) => rule.name === name);
    const check = checks.find(({ rule }) => rule.name === name);
    const row = {
      name,
      topic: settings.topic && node.resolve(settings.topic),
      reaction: settings.reaction,
    };

    return (now: number): InputReport => {
      if (!topic || !input) {
        const finding = check?.finding(now);
        const condition = finding ? 'bad' : 'good';
        return {
          ...row,
          type: '',
          condition: isUsed ? condition : 'ignored',
          value: finding?.text ?? null,
          age: null,
          limit: 0,
        };
      }
      const { condition, judgement, age } = input.read(now);
      const value = judgement?.describe().value ?? null;
      const isUnreadable = condition !== 'unheard' && input.finding(now)?.kind === 'unreadable';
      return {
        ...row,
        type: topic.type(),
        condition: isUnreadable ? 'bad' : condition,
        value: typeof value === 'string' ? value.slice(0, MAX_VALUE_LENGTH) : value,
        age,
        limit: input.rule.ageLimit(),
      };
    };
  });
  return (now) => reporters.map((reporter) => reporter(now));
}
