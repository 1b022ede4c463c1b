/**
 * Evaluation in which NaN means "unknown", as it does in ROS messages. Python answers every
 * comparison with a NaN as if it knew. Here the answer is NaN too, and stays so unless the rest of
 * the expression settles the matter: `NaN or True` is true, and `NaN and False` is false.
 * Without a NaN, every result is Python's.
 */
import { compare } from './compare.js';
import { bind, evaluate, operate, type Operation, type Variables } from './evaluate.js';
import type { Spend } from './limits.js';
import {
  childrenOf,
  spellingOf,
  type Comparator,
  type Loop,
  type Node,
  type NodeOf,
} from './syntax.js';
import {
  fromMessage,
  isCompound,
  isSequence,
  isTruthy,
  iterate,
  sequenceOf,
  type Value,
} from './values.js';

const UNKNOWN = NaN;
export const isUnknown = (value: Value): boolean => Number.isNaN(value);

/** In a laser scan a NaN is one beam without a reading, which is routine. */
const SCAN_FIELDS = new Set(['ranges', 'intensities', 'echoes']);
const TESTS_FOR_NAN = new Set(['math.isnan', 'math.isfinite', 'str']);

const scanReaders = new WeakMap<Node, boolean>();

function readsScan(node: Node): boolean {
  let reads = scanReaders.get(node);
  if (reads === undefined) {
    reads =
      (node.type === 'field' && SCAN_FIELDS.has(node.name)) || childrenOf(node).some(readsScan);
    scanReaders.set(node, reads);
  }
  return reads;
}

function holdsUnknown(value: Value, spend: Spend): boolean {
  if (!isCompound(value)) return isUnknown(value);
  const parts = value.type === 'message' ? fromMessage(Object.values(value.fields)) : value;
  for (const part of iterate(parts, spend)) if (holdsUnknown(part, spend)) return true;
  return false;
}

/** Whether two nodes are written alike, as in `x != x`, the old test for a NaN. */
const areAlike = (a: Node, b: Node): boolean =>
  a.type === b.type && spellingOf(a) === spellingOf(b);

function compareWarily(
  operator: Comparator,
  [leftNode, left]: [Node, Value],
  [rightNode, right]: [Node, Value],
  spend: Spend,
): Value {
  if (isUnknown(left) || isUnknown(right)) {
    const isTest = right === null || (/^[=!]=$/.test(operator) && areAlike(leftNode, rightNode));
    return isTest ? compare(operator, left, right, spend) : UNKNOWN;
  }
  const result = compare(operator, left, right, spend);
  const isFound = operator.endsWith('in') && result === (operator === 'in');
  if (!isCompound(right) || isFound || readsScan(leftNode) || readsScan(rightNode)) return result;
  const lengthsDiffer = isSequence(left) && isSequence(right) && left.length !== right.length;
  if (lengthsDiffer && (operator === '==' || operator === '!=')) return result;
  return holdsUnknown(left, spend) || holdsUnknown(right, spend) ? UNKNOWN : result;
}

function compareChain(node: NodeOf<'compare'>, variables: Variables, spend: Spend): Value {
  let result: Value = true;
  let left: [Node, Value] = [node.left, evaluateWarily(node.left, variables, spend)];
  for (const link of node.links) {
    const right: [Node, Value] = [link.right, evaluateWarily(link.right, variables, spend)];
    const holds = compareWarily(link.operator, left, right, spend);
    if (holds === false) return false;
    if (isUnknown(holds)) result = UNKNOWN;
    left = right;
  }
  return result;
}

/** One turn of a comprehension's loops: whether its filters let the item through. */
interface Turn {
  passes: boolean;
  isKnown: boolean;
}

/** Binds the loops' variables for each turn. An unknown filter passes or not as it does in Python. */
function* turnsOf(loops: Loop[], variables: Variables, spend: Spend): Generator<Turn> {
  const [loop, ...inner] = loops;
  if (!loop) return;
  const source = evaluateWarily(loop.source, variables, spend);
  if (isUnknown(source)) {
    yield { passes: false, isKnown: false };
    return;
  }
  for (const value of iterate(source, spend)) {
    bind(loop.target, value, variables, spend);
    let isKnown = true;
    const passes = loop.filters.every((filter) => {
      const verdict = evaluateWarily(filter, variables, spend);
      isKnown = !isUnknown(verdict) && (isKnown || !isTruthy(verdict));
      return isTruthy(isUnknown(verdict) ? evaluate(filter, variables, spend) : verdict);
    });
    if (!passes || inner.length === 0) {
      yield { passes, isKnown };
      continue;
    }
    for (const turn of turnsOf(inner, variables, spend)) {
      yield { passes: turn.passes, isKnown: isKnown && turn.isKnown };
    }
  }
}

/**
 * Yields a comprehension's items, and returns whether it is known which items belong. Over a scan
 * that is known once any beam is, and a beam's unknown item is left out or is Python's.
 */
function* itemsOf(
  node: NodeOf<'comprehension'>,
  outer: Variables,
  spend: Spend,
  unknownBeams: 'left out' | 'as in Python',
): Generator<Value, boolean> {
  spend(outer.size);
  const variables = new Map(outer);
  const isScan = readsScan(node);
  let [known, unknown] = [0, 0];
  for (const { passes, isKnown } of turnsOf(node.loops, variables, spend)) {
    const item = passes ? evaluateWarily(node.item, variables, spend) : null;
    const isUnknownBeam = isScan && isUnknown(item);
    if (isKnown && !isUnknownBeam) known++;
    else unknown++;
    if (!passes || (!isKnown && !isScan)) continue;
    if (!isUnknownBeam) yield item;
    else if (unknownBeams === 'as in Python') yield evaluate(node.item, variables, spend);
  }
  return unknown === 0 || (isScan && known > 0);
}

function collect(node: NodeOf<'comprehension'>, variables: Variables, spend: Spend): Value {
  const items = itemsOf(node, variables, spend, 'as in Python');
  const list: Value[] = [];
  for (let next = items.next(); ; next = items.next()) {
    if (next.done) return next.value ? sequenceOf(list) : UNKNOWN;
    list.push(next.value);
  }
}

/** The items of a scan that have a reading, unless none has. */
function readingsOf(items: Value[]): Value[] {
  const readings = items.filter((item) => !isUnknown(item));
  return readings.length > 0 ? readings : items;
}

/** What `any` or `all` looks at. Lazy, so that they stop early. */
function* candidatesOf(node: Node, variables: Variables, spend: Spend): Generator<Value> {
  if (node.type === 'comprehension') {
    const isKnown = yield* itemsOf(node, variables, spend, 'left out');
    if (!isKnown) yield UNKNOWN;
    return;
  }
  const list = evaluateWarily(node, variables, spend);
  if (isUnknown(list)) yield UNKNOWN;
  else if (node.type !== 'display' && readsScan(node)) yield* readingsOf([...iterate(list, spend)]);
  else yield* iterate(list, spend);
}

function anyOrAll(stopsAt: boolean, items: Iterable<Value>): Value {
  let result: Value = !stopsAt;
  for (const item of items) {
    if (isUnknown(item)) result = UNKNOWN;
    else if (isTruthy(item) === stopsAt) return stopsAt;
  }
  return result;
}

/** `min`, `max` and `sorted`, whose result in Python depends on where in the list a NaN stands. */
function rank(node: NodeOf<'call'>, variables: Variables, spend: Spend): Value {
  const args = node.args.map((arg) => evaluateWarily(arg, variables, spend));
  const [first = null] = args;
  const items = args.length > 1 || isUnknown(first) ? args : [...iterate(first, spend)];
  const known = items.filter((item) => !holdsUnknown(item, spend));
  const missing = items.length - known.length;
  if (missing > 0 && (known.length === 0 || !node.args.every(readsScan))) return UNKNOWN;
  const valueOf = (child: Node): Value =>
    child === node.fallback ? evaluateWarily(child, variables, spend) : sequenceOf(known);
  // The items have been paid for, and going through them again is no more than that.
  spend(-known.length);
  const result = operate({ ...node, args: node.args.slice(0, 1) }, valueOf, variables, spend);
  if (node.name !== 'sorted' || !isSequence(result)) return result;
  const at = (index: number): Value => (index < known.length ? result.at(index) : UNKNOWN);
  return { type: 'list', length: items.length, at };
}

function operateWarily(node: Operation, variables: Variables, spend: Spend): Value {
  const parts = childrenOf(node);
  const values = parts.map((part) => evaluateWarily(part, variables, spend));
  const takesNaN =
    node.type === 'display' || (node.type === 'call' && TESTS_FOR_NAN.has(node.name));
  if (!takesNaN && values.some(isUnknown)) return UNKNOWN;
  const isCount = node.type === 'method' && node.name === 'count' && !readsScan(node);
  if (isCount && values.some((value) => holdsUnknown(value, spend))) return UNKNOWN;
  return operate(node, (part) => values[parts.indexOf(part)] ?? null, variables, spend);
}

/** Computes a tree that has passed `validate`. The result is NaN if a NaN decides it. */
export function evaluateWarily(node: Node, variables: Variables, spend: Spend): Value {
  spend(1);
  switch (node.type) {
    case 'logic': {
      const stopsAt = node.operator === 'or';
      const left = evaluateWarily(node.left, variables, spend);
      if (!isUnknown(left) && isTruthy(left) === stopsAt) return left;
      const right = evaluateWarily(node.right, variables, spend);
      // Only a truth value settles it: `NaN or 5` may stand for a number, which is not known.
      const isSettled = right === stopsAt || (!stopsAt && !isTruthy(right));
      return isUnknown(left) && !isSettled ? UNKNOWN : right;
    }
    case 'compare':
      return compareChain(node, variables, spend);
    case 'choice': {
      const test = evaluateWarily(node.test, variables, spend);
      if (isUnknown(test)) return UNKNOWN;
      return evaluateWarily(isTruthy(test) ? node.then : node.otherwise, variables, spend);
    }
    case 'comprehension':
      return collect(node, variables, spend);
    case 'call':
      if (node.name === 'any' || node.name === 'all') {
        return anyOrAll(node.name === 'any', candidatesOf(node.args[0]!, variables, spend));
      }
      if (['min', 'max', 'sorted'].includes(node.name)) return rank(node, variables, spend);
      return operateWarily(node, variables, spend);
    default:
      return operateWarily(node, variables, spend);
  }
}
