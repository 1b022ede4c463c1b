import { describe } from './describe.js';
import { evaluate } from './evaluate.js';
import { createBudget, type Spend } from './limits.js';
import { parseLambda } from './parse.js';
import type { Node } from './syntax.js';
import { validate } from './validate.js';
import { fromMessage, isTruthy, toPlain, type Value } from './values.js';

/**
 * A Python expression on one message. Its methods throw `EvaluationError` where Python would
 * raise (a missing field, an index out of range, division by zero) and at the step limit.
 */
export interface Expression {
  readonly source: string;
  readonly tree: Node;
  /** Whether the result is true, as Python's `if` judges it. */
  holds(message: unknown): boolean;
  /** The result as plain data. */
  value(message: unknown): unknown;
  /** In words, that the result is true ("voltage is below 44.0") or that it is false. */
  describe(outcome?: boolean): string;
}

/**
 * Compiles `lambda x: x.voltage < 44` or the bare `msg.voltage < 44`. The text is never run as
 * code. Throws `ExpressionError`, a `UserError`, for anything outside the supported subset.
 */
export function compileExpression(source: string): Expression {
  const { parameter, body } = parseLambda(source);
  validate(body, [parameter]);
  const run = (message: unknown, spend: Spend = createBudget()): Value =>
    evaluate(body, new Map([[parameter, fromMessage(message)]]), spend);
  return {
    source,
    tree: body,
    holds: (message) => isTruthy(run(message)),
    value(message) {
      const spend = createBudget();
      return toPlain(run(message, spend), spend);
    },
    describe: (outcome = true) => describe(source, parameter, body, outcome),
  };
}
