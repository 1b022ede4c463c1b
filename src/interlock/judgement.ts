import { messageOf } from '../config/userError.js';
import type { Scalar, ValueExpression } from '../expression/compileValue.js';
import type { Condition } from '../expression/condition.js';
import { StepLimitError } from '../expression/errors.js';
import type { SpeedLimit } from './velocity.js';

const MAX_SHOWN_LENGTH = 60;
export const USE_THE_MONITOR =
  'judge it in the monitor, whose checks can publish a Bool for a rule';

export interface Words {
  /** A Bool's or a String's value; otherwise what was read. */
  value: string | boolean;
  kind: string;
  /** To follow the rule's name. */
  text: string;
}

/** One message, as one rule has judged it. */
export interface Judgement {
  /** `error`: it could not be judged, which is a fault. */
  health: 'good' | 'bad' | 'error';
  /** What `per` calls its source. Null: it is not this rule's message. */
  source?: string | null;
  /** It is good, and meets `clears_when`. */
  endsFault: boolean;
  /** The speed that it allows. Nothing, if that cannot be read or is not above zero. */
  limit(): SpeedLimit | undefined;
  /** Put into words only on demand, so that none are made on the way to a zero. */
  describe(): Words;
}

/** A rule's expressions. Without a condition, it is in fault while its limit is under the top speed. */
export interface Expressions {
  condition?: Condition;
  clearsWhen?: Condition;
  per?: ValueExpression<Scalar>;
  linear: ValueExpression<number> | number;
  angular: ValueExpression<number> | number;
  topSpeed: SpeedLimit;
}

/** Cut short, so that no publisher can forge a log line or flood the status. */
export const quoted = (text: string): string => JSON.stringify(text.slice(0, MAX_SHOWN_LENGTH));

/** The value of a std_msgs Bool or String, which says all there is to say. */
function soleValueOf(message: unknown): string | boolean | undefined {
  const { data, ...others } = message as { data?: unknown };
  if (Object.keys(others).length > 0) return undefined;
  return typeof data === 'string' || typeof data === 'boolean' ? data : undefined;
}

function once<Result>(compute: () => Result): () => Result {
  let computed: { result: Result } | undefined;
  return () => (computed ??= { result: compute() }).result;
}

const adviceOn = (error: unknown): string =>
  messageOf(error) + (error instanceof StepLimitError ? `; ${USE_THE_MONITOR}` : '');

/** The limit, or why the message allows no motion. */
function readLimit({ linear, angular }: Expressions, message: unknown): SpeedLimit | string {
  function speedOf(expression: Expressions['linear']): number {
    if (typeof expression === 'number') return expression;
    const speed = expression.read(message);
    if (speed > 0) return speed;
    throw new Error(`${expression.source} is ${Number(speed.toPrecision(3))}`);
  }
  try {
    return { linear: speedOf(linear), angular: speedOf(angular) };
  } catch (error) {
    return adviceOn(error);
  }
}

function describeLimit({ linear, angular }: Expressions, limit: SpeedLimit): string {
  const sayOf = (expression: Expressions['linear'], speed: number): string[] =>
    typeof expression === 'number' ? [] : [`${expression.source} is ${speed.toFixed(2)}`];
  return [...sayOf(linear, limit.linear), ...sayOf(angular, limit.angular)].join(', ');
}

function describe(
  expressions: Expressions,
  message: unknown,
  { health, endsFault }: Pick<Judgement, 'health' | 'endsFault'>,
  limit: () => SpeedLimit | string,
): Words {
  const { condition, clearsWhen } = expressions;
  const allowed = condition && health === 'good' ? undefined : limit();
  if (typeof allowed === 'string')
    return { value: allowed, kind: 'bad', text: `allows no motion: ${allowed}` };
  if (!condition) {
    const value = allowed ? describeLimit(expressions, allowed) : '';
    return { value, kind: 'bad', text: `limits the speed: ${value}` };
  }

  const sole = soleValueOf(message);
  if (sole !== undefined) {
    const text = `is ${typeof sole === 'string' ? quoted(sole) : sole}`;
    return { value: sole, kind: text, text };
  }
  const value = condition.explain(message);
  if (health === 'bad')
    return {
      value,
      kind: 'bad',
      text: `is in fault: ${condition.explainOutcome(message) || condition.fault}`,
    };
  const why = endsFault ? '' : clearsWhen?.explainOutcome(message);
  return { value, kind: 'bad', text: `has not cleared: ${why}` };
}

/** Decoding more would hold up the relay. */
const MAX_MESSAGE_BYTES = 8192;

export const whyTooLarge = (topic: string, bytes: number): string | undefined =>
  bytes > MAX_MESSAGE_BYTES
    ? `a message on ${topic} has ${bytes} bytes, and a rule takes ${MAX_MESSAGE_BYTES} at most; ${USE_THE_MONITOR}`
    : undefined;

export function unjudgeable(why: string, source?: string): Judgement {
  return {
    health: 'error',
    source,
    endsFault: false,
    limit: () => undefined,
    describe: () => ({ value: why, kind: 'error', text: `cannot be judged: ${why}` }),
  };
}

/** Never throws: a message that cannot be judged is a fault of its rule, not of the controller. */
export function judgeMessage(expressions: Expressions, message: unknown): Judgement {
  const { condition, clearsWhen, per, topSpeed } = expressions;
  const allowed = once(() => readLimit(expressions, message));
  const limit = (): SpeedLimit | undefined => {
    const read = allowed();
    return typeof read === 'string' ? undefined : read;
  };
  const allowsTopSpeed = ({ linear, angular } = { linear: 0, angular: 0 }): boolean =>
    linear >= topSpeed.linear && angular >= topSpeed.angular;

  let source: string | undefined;
  try {
    const name = per?.read(message);
    if (name === null) return { ...unjudgeable('it is not meant for this rule'), source: null };
    source = name === undefined ? name : String(name);
    const isHealthy = condition ? condition.isHealthy(message) : allowsTopSpeed(limit());
    const outcome = {
      health: isHealthy ? 'good' : 'bad',
      endsFault: isHealthy && (clearsWhen?.isHealthy(message) ?? true),
    } as const;
    const words = once(() => describe(expressions, message, outcome, allowed));
    return { ...outcome, source, limit, describe: words };
  } catch (error) {
    return unjudgeable(adviceOn(error), source);
  }
}
