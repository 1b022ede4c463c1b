import { compileTyped, type CompileOptions, type Typed } from './compileTyped.js';
import { describe } from './describe.js';
import { ExpressionError, fail } from './errors.js';
import { isUnknown } from './evaluateWarily.js';
import { explain } from './explain.js';
import { explainOutcome } from './explainOutcome.js';
import { createBudget, LIMITS } from './limits.js';
import { childrenOf, type Node } from './syntax.js';
import { isTruthy } from './values.js';

/** A `healthy_while` or a `fault_when`. */
export interface Condition extends Typed<Condition> {
  readonly tree: Node;
  /** The fault in words: "percentage is below 0.15". */
  readonly fault: string;
  /** The same for health. */
  readonly health: string;
  /**
   * Throws `EvaluationError` where Python would raise, where a NaN decides the result and where the
   * condition is refused, and its subclass `StepLimitError` beyond the steps allowed.
   */
  isHealthy(message: unknown): boolean;
  /** The values that it reads, printable and on one line: "msg.percentage is 0.12". May be empty. */
  explain(message: unknown): string;
  /** The same for the values that decide it, each against its threshold: "msg.data is 2, below 2.2". */
  explainOutcome(message: unknown): string;
}

/** Refuses what looks like a test, and is true in Python whatever the message says. */
function refuseAlwaysTrue(node: Node): void {
  if (node.type === 'unary' && node.operator === '~') {
    throw new ExpressionError('~ flips bits, and is true for True too; write `not`', node.start);
  }
  if (node.type === 'display' && node.items.length > 0) {
    throw new ExpressionError('a list of tests is always true; write `and` or `or`', node.start);
  }
  if (node.type === 'logic' && node.left.type === 'compare' && node.right.type === 'literal') {
    const { value, constant } = node.right;
    if (node.operator === 'or' && value && value !== true && !constant) {
      throw new ExpressionError('this is always true; write `in (a, b)`', node.right.start);
    }
  }
  if (node.type === 'logic' || node.type === 'not') childrenOf(node).forEach(refuseAlwaysTrue);
}

/**
 * Compiles a `healthy_while` (`healthyWhen` is true) or a `fault_when` (false). Throws
 * `ExpressionError`, a `UserError`, for anything outside the language.
 */
export function compileCondition(
  source: string,
  healthyWhen: boolean,
  options: CompileOptions = {},
): Condition {
  const { steps = LIMITS.steps, ignoresNaN = false } = options;
  const compiled = compileTyped(source, { healthyWhen }, options);
  const { parameter, body, findings, refusal, variablesOf, run } = compiled;
  refuseAlwaysTrue(body);
  const valuesIn = (message: unknown): string =>
    explain(source, body, variablesOf(message), createBudget(3 * steps));
  return {
    source,
    tree: body,
    findings,
    refusal,
    fault: describe(source, parameter, body, !healthyWhen),
    health: describe(source, parameter, body, healthyWhen),
    forType: (type) => compileCondition(source, healthyWhen, { ...options, type }),
    isHealthy(message) {
      const result = run(message);
      if (isUnknown(result) && !ignoresNaN) {
        fail(`a NaN decides the result (${valuesIn(message)}); test for it with math.isnan()`);
      }
      return isTruthy(result) === healthyWhen;
    },
    explain: valuesIn,
    explainOutcome: (message) =>
      explainOutcome(source, body, variablesOf(message), createBudget(4 * steps)) ||
      valuesIn(message),
  };
}
