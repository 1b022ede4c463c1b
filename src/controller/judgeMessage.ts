import { messageOf } from '../config/userError.js';
import type { Condition } from '../expression/condition.js';
import { StepLimitError } from '../expression/errors.js';
import { typeOfMessage, type MessageDefinition } from '../expression/typing/typeOfMessage.js';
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

function describe(
  condition: Condition,
  message: unknown,
  isHealthy: boolean,
): ReturnType<Judgement['describe']> {
  const value = soleValueOf(message);
  if (value === undefined) {
    const why = isHealthy ? '' : condition.explainOutcome(message);
    const text = `is in fault: ${why || condition.fault}`;
    return { value: condition.explain(message), kind: 'bad', text };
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
    return { health, describe: () => (words ??= describe(condition, message, health === 'good')) };
  } catch (error) {
    const advice = error instanceof StepLimitError ? `; ${USE_THE_MONITOR}` : '';
    return unjudgeable(messageOf(error) + advice);
  }
}

/**
 * A rule's condition for the type that its topic turns out to have. If that is refused, it has a
 * `refusal`, and no message can be judged. `warn` is told what could not be said without the type.
 */
export function typedCondition(
  { name, condition }: { name: string; condition: Condition },
  definition: MessageDefinition,
  warn?: (text: string) => void,
): Condition {
  const typed = condition.forType(typeOfMessage(definition));
  for (const { type, text } of typed.findings) {
    const isNew = !condition.findings.some((said) => said.text === text);
    if (type === 'warning' && isNew) warn?.(`rule "${name}" may have a mistake: ${text}`);
  }
  return typed;
}
