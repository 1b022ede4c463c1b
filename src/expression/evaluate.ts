import { readField, readIndex, readSlice } from './access.js';
import { applyBinary, applyUnary } from './arithmetic.js';
import { compare } from './compare.js';
import { fail } from './errors.js';
import { FUNCTIONS } from './functions.js';
import type { Spend } from './limits.js';
import { MATH_CONSTANTS } from './mathModule.js';
import { METHODS } from './methods.js';
import type { Loop, Node } from './syntax.js';
import { isTruthy, iterate, sequenceOf, type Value } from './values.js';

export type Variables = Map<string, Value>;

/** The nodes that always work out all of their parts, in the order of `childrenOf`. */
export type Operation = Exclude<Node, { type: 'logic' | 'compare' | 'choice' | 'comprehension' }>;

export function bind(
  target: Loop['target'],
  item: Value,
  variables: Variables,
  spend: Spend,
): void {
  if (typeof target === 'string') {
    variables.set(target, item);
    return;
  }
  const parts = [...iterate(item, spend)];
  if (parts.length !== target.length) {
    fail(`cannot unpack ${parts.length} values into ${target.join(', ')}`);
  }
  target.forEach((name, index) => variables.set(name, parts[index] ?? null));
}

/** Lazy, so that `any` and `all` stop early. */
function* runLoops(
  item: Node,
  loops: Loop[],
  variables: Variables,
  spend: Spend,
): Generator<Value> {
  const [loop, ...inner] = loops;
  if (!loop) return;
  for (const value of iterate(evaluate(loop.source, variables, spend), spend)) {
    bind(loop.target, value, variables, spend);
    if (!loop.filters.every((filter) => isTruthy(evaluate(filter, variables, spend)))) continue;
    if (inner.length === 0) yield evaluate(item, variables, spend);
    else yield* runLoops(item, inner, variables, spend);
  }
}

/** Applies one operation to the values of its parts. */
export function operate(
  node: Operation,
  valueOf: (child: Node) => Value,
  variables: Variables,
  spend: Spend,
): Value {
  switch (node.type) {
    case 'literal':
      return node.value;
    case 'name':
      return variables.get(node.name) ?? MATH_CONSTANTS.get(node.name) ?? null;
    case 'field':
      return readField(valueOf(node.of), node.name);
    case 'index':
      return readIndex(valueOf(node.of), valueOf(node.index), spend);
    case 'slice': {
      const of = valueOf(node.of);
      return readSlice(
        of,
        node.bounds.map((bound) => (bound ? valueOf(bound) : null)),
        spend,
      );
    }
    case 'call': {
      const [first = null, ...rest] = node.args.map(valueOf);
      const fallback = node.fallback && valueOf(node.fallback);
      return FUNCTIONS.get(node.name)!.call([first, ...rest], spend, fallback);
    }
    case 'method':
      return METHODS.get(node.name)!.call([valueOf(node.of), ...node.args.map(valueOf)], spend);
    case 'unary':
      return applyUnary(node.operator, valueOf(node.of));
    case 'not':
      return !isTruthy(valueOf(node.of));
    case 'binary':
      return applyBinary(node.operator, valueOf(node.left), valueOf(node.right), spend);
    case 'display':
      return sequenceOf(node.items.map(valueOf), node.kind === 'tuple' ? 'tuple' : 'list');
  }
}

/** Computes a tree that has passed `validate`, by Python's rules. */
export function evaluate(node: Node, variables: Variables, spend: Spend): Value {
  spend(1);
  const valueOf = (child: Node): Value => evaluate(child, variables, spend);
  switch (node.type) {
    case 'logic': {
      const left = valueOf(node.left);
      return isTruthy(left) === (node.operator === 'or') ? left : valueOf(node.right);
    }
    case 'compare': {
      let left = valueOf(node.left);
      for (const link of node.links) {
        const right = valueOf(link.right);
        if (!compare(link.operator, left, right, spend)) return false;
        left = right;
      }
      return true;
    }
    case 'choice':
      return valueOf(isTruthy(valueOf(node.test)) ? node.then : node.otherwise);
    case 'comprehension': {
      spend(variables.size);
      const items = runLoops(node.item, node.loops, new Map(variables), spend);
      return node.kind === 'list' ? sequenceOf([...items]) : { type: 'generator', items };
    }
    default:
      return operate(node, valueOf, variables, spend);
  }
}
