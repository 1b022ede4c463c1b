import { ros2FieldName } from './access.js';
import { EvaluationError, ExpressionError } from './errors.js';
import { evaluate } from './evaluate.js';
import { createBudget } from './limits.js';
import { parseAssignment } from './parse.js';
import type { Node } from './syntax.js';
import { validate } from './validate.js';
import { toPlain } from './values.js';

type Container = Record<string | number, unknown>;

const HIGHEST_INDEX = 1023;

function pathOf(target: Node): (string | number)[] {
  if (target.type === 'name') return [];
  if (target.type === 'field' && !target.name.startsWith('_')) {
    return [...pathOf(target.of), ros2FieldName(target.name)];
  }
  if (target.type === 'index' && target.index.type === 'literal') {
    const index = target.index.value;
    if (typeof index === 'bigint' && index <= HIGHEST_INDEX) {
      return [...pathOf(target.of), Number(index)];
    }
  }
  const reason = `only a field, or an item from 0 to ${HIGHEST_INDEX}, can be assigned to`;
  throw new ExpressionError(reason, target.start);
}

function constantOf(node: Node): unknown {
  validate(node, []);
  const spend = createBudget();
  try {
    return toPlain(evaluate(node, new Map(), spend), spend);
  } catch (error) {
    throw error instanceof EvaluationError ? new ExpressionError(error.message, node.start) : error;
  }
}

function assign(into: unknown, [key, ...rest]: (string | number)[], value: unknown): unknown {
  if (key === undefined) return value;
  const isItem = typeof key === 'number';
  const container = (into ?? (isItem ? [] : {})) as Container;
  const isList = Array.isArray(container) || ArrayBuffer.isView(container);
  if (typeof container !== 'object' || isList !== isItem) {
    throw new ExpressionError(`there is no ${isItem ? 'item' : 'field'} ${key} to assign to`);
  }
  if (isItem && Array.isArray(container)) {
    while (container.length < key) container.push(rest.length > 0 ? {} : 0);
  }
  container[key] = assign(Object.hasOwn(container, key) ? container[key] : undefined, rest, value);
  return container;
}

/**
 * Carries out lines such as `req.pose.position.x = 18.0` on `fields`, which it returns. Whatever
 * the path needs is created, and ROS 1 field names become ROS 2's. The values must be constant.
 * Throws `ExpressionError`.
 */
export function applyAssignments(
  lines: readonly string[],
  fields: Record<string, unknown> = {},
): Record<string, unknown> {
  for (const line of lines) {
    const { target, value } = parseAssignment(line);
    const path = pathOf(target);
    if (path.length === 0) throw new ExpressionError('assign to a field, as in "req.data = True"');
    assign(fields, path, constantOf(value));
  }
  return fields;
}
