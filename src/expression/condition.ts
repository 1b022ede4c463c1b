import { describe } from './describe.js';
import { ExpressionError, fail } from './errors.js';
import { evaluate, type Variables } from './evaluate.js';
import { evaluateWarily, isUnknown } from './evaluateWarily.js';
import { explain } from './explain.js';
import { createBudget, LIMITS } from './limits.js';
import { parseLambda } from './parse.js';
import { childrenOf, type Node } from './syntax.js';
import { validate } from './validate.js';
import { fromMessage, isTruthy } from './values.js';

/** A `healthy_while` or a `fault_when`. */
export interface Condition {
  readonly source: string;
  readonly tree: Node;
  /** The fields that it reads by name, such as `header.stamp`, up to the first index. */
  readonly fields: readonly string[];
  /** The fault in words: "percentage is below 0.15". */
  readonly fault: string;
  /** The same for health. */
  readonly health: string;
  /**
   * Throws `EvaluationError` where Python would raise and where a NaN decides the result, and its
   * subclass `StepLimitError` beyond the steps allowed.
   */
  isHealthy(message: unknown): boolean;
  /** The values that it reads, printable and on one line: "msg.percentage is 0.12". May be empty. */
  explain(message: unknown): string;
}

export interface ConditionOptions {
  /** The work allowed for one message. */
  steps?: number;
  /** Compare a NaN as Python does, and as the tools whose files we import did. */
  ignoresNaN?: boolean;
}

function pathOf(node: Node, parameter: string): string[] | undefined {
  if (node.type === 'name') return node.name === parameter ? [] : undefined;
  return node.type === 'field' ? pathOf(node.of, parameter)?.concat(node.name) : undefined;
}

function fieldsOf(node: Node, parameter: string): string[] {
  const path = pathOf(node, parameter)?.join('.');
  return path ? [path] : childrenOf(node).flatMap((child) => fieldsOf(child, parameter));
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
    const { value } = node.right;
    if (node.operator === 'or' && value && value !== true) {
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
  { steps = LIMITS.steps, ignoresNaN = false }: ConditionOptions = {},
): Condition {
  const { parameter, body } = parseLambda(source);
  validate(body, [parameter]);
  refuseAlwaysTrue(body);
  const variablesOf = (message: unknown): Variables => new Map([[parameter, fromMessage(message)]]);
  const valuesIn = (message: unknown): string =>
    explain(source, body, variablesOf(message), createBudget(3 * steps));
  return {
    source,
    tree: body,
    fields: [...new Set(fieldsOf(body, parameter))],
    fault: describe(source, parameter, body, !healthyWhen),
    health: describe(source, parameter, body, healthyWhen),
    isHealthy(message) {
      const run = ignoresNaN ? evaluate : evaluateWarily;
      const result = run(body, variablesOf(message), createBudget(steps));
      if (isUnknown(result) && !ignoresNaN) {
        fail(`a NaN decides the result (${valuesIn(message)}); test for it with math.isnan()`);
      }
      return isTruthy(result) === healthyWhen;
    },
    explain: valuesIn,
  };
}
