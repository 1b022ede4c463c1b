import { messageOf } from '../config/userError.js';
import { compileCondition, type Condition } from '../expression/condition.js';
import { StepLimitError } from '../expression/errors.js';
import type { Judgement } from '../interlock/input.js';

const MAX_SHOWN_LENGTH = 60;
export const USE_THE_MONITOR =
  'judge it in the monitor, whose checks can publish a Bool for a rule';

/** The value of a std_msgs Bool or String, which says all there is to say. */
function soleValueOf(message: unknown): string | boolean | undefined {
  const { data, ...others } = message as { data?: unknown };
  if (Object.keys(others).length > 0) return undefined;
  return typeof data === 'string' || typeof data === 'boolean' ? data : undefined;
}

function describe(condition: Condition, message: unknown): ReturnType<Judgement['describe']> {
  const value = soleValueOf(message);
  if (value === undefined) {
    const values = condition.explain(message);
    return { value: values, kind: 'bad', text: `is in fault: ${values || condition.fault}` };
  }
  // Quoted and cut short, so that no publisher can forge a log line or flood the status.
  const text = `is ${JSON.stringify(typeof value === 'string' ? value.slice(0, MAX_SHOWN_LENGTH) : value)}`;
  return { value, kind: text, text };
}

export function unjudgeable(why: string): Judgement {
  return {
    health: 'error',
    describe: () => ({ value: why, kind: 'error', text: `cannot be judged: ${why}` }),
  };
}

/** Never throws: a message that cannot be judged is a fault of its rule, not of the controller. */
export function judgeMessage(condition: Condition, message: unknown): Judgement {
  try {
    const health = condition.isHealthy(message) ? 'good' : 'bad';
    let words: ReturnType<Judgement['describe']> | undefined;
    return { health, describe: () => (words ??= describe(condition, message)) };
  } catch (error) {
    const advice = error instanceof StepLimitError ? `; ${USE_THE_MONITOR}` : '';
    return unjudgeable(messageOf(error) + advice);
  }
}

/** Names a field that the type lacks, even one that the expression would reach only on a bad day. */
export function missingField(condition: Condition, blankMessage: unknown): string | undefined {
  try {
    for (const field of condition.fields)
      compileCondition(`msg.${field} is None`, true).isHealthy(blankMessage);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
