/**
 * Finds tests that have one outcome whatever the message says. Each value that is compared with
 * constants is tried at them, between them and beyond them. All else is taken to be free, and
 * values to be independent, so a test that can go both ways is never accused.
 */
import { compare } from '../compare.js';
import { EvaluationError } from '../errors.js';
import { spellingOf, type Comparator, type Node, type NodeOf } from '../syntax.js';
import { isCompound, isNumeric, isSequence, isTruthy, iterate, type Value } from '../values.js';
import type { Notes } from './notes.js';
import { trialValues } from './trialValues.js';
import { BOOL, isList, type Type } from './types.js';

/** Beyond this many, a test is given the benefit of the doubt. */
const MOST_TRIALS = 2000;
const free = (): void => {};

interface Unknown {
  type: Type;
  /** What it is compared with. */
  constants: Value[];
  value: Value;
}

type Test = () => boolean;

/** The test as a function of the unknowns, which it collects. */
function toTest(root: Node, notes: Notes, unknowns: Map<string, Unknown>): Test {
  function unknownFor(key: string, type: Type, constants: Value[]): Unknown {
    const unknown = unknowns.get(key) ?? { type, constants: [], value: null };
    unknowns.set(key, unknown);
    unknown.constants.push(...constants);
    return unknown;
  }

  function truthOf(key: string, type: Type = BOOL): Test {
    const unknown = unknownFor(key, type, [0n]);
    return () => isTruthy(unknown.value);
  }

  function link(left: Node, operator: Comparator, right: Node): Test {
    const [a, b] = [notes.constants.get(left), notes.constants.get(right)];
    if (a !== undefined && b !== undefined) return () => compare(operator, a, b, free);
    const [subject, constant] = a === undefined ? [left, b] : [right, a];
    const [type, key] = [notes.typeOf(subject), spellingOf(subject)];
    const isEquality = !/[<>]|in$/.test(operator);
    if (constant === null && isEquality && (subject.type === 'field' || type.kind !== 'unknown'))
      return () => (type.kind === 'none') === ['==', 'is'].includes(operator);
    // `x != x` is a test for a NaN, but `x < x` is a slip.
    if (operator.length === 1 && key === spellingOf(right) && a === undefined) return () => false;

    const isSearch = operator.endsWith('in') && b !== undefined && isSequence(b);
    const constants = isSearch ? [...iterate(b, free)] : [constant];
    const isPlain = (it: Value | undefined): it is Value =>
      it !== undefined && (isEquality || isSearch ? !isCompound(it) : isNumeric(it));
    if (!constants.every(isPlain) || (operator.endsWith('in') && !isSearch) || isList(type))
      return truthOf(spellingOf(left) + operator + spellingOf(right));
    const unknown = unknownFor(key, type, constants);
    return () =>
      compare(
        operator,
        a === undefined ? unknown.value : a,
        b === undefined ? unknown.value : b,
        free,
      );
  }

  function search(node: NodeOf<'call'>, over: NodeOf<'comprehension'>): Test {
    const { start, end } = over;
    const isAny = node.name === 'any';
    const stops = over.loops
      .flatMap(({ filters }) => filters)
      .reduce<Node>(
        (right, left) => ({ type: 'logic', operator: 'and', left, right, start, end }),
        isAny ? over.item : { type: 'not', of: over.item, start, end },
      );
    return onlyOutcomeOf(stops, notes) === false ? () => !isAny : truthOf(spellingOf(node));
  }

  function test(node: Node): Test {
    const constant = notes.constants.get(node);
    if (constant !== undefined) return () => isTruthy(constant);
    const type = notes.typeOf(node);
    if (node.type === 'not') {
      const of = test(node.of);
      return () => !of();
    }
    if (node.type === 'logic' || (node.type === 'binary' && type.kind === 'bool')) {
      const [left, right] = [test(node.left), test(node.right)];
      if (node.operator === '^') return () => left() !== right();
      return ['or', '|'].includes(node.operator)
        ? () => left() || right()
        : () => left() && right();
    }
    if (node.type === 'choice') {
      const [which, then, otherwise] = [test(node.test), test(node.then), test(node.otherwise)];
      return () => (which() ? then() : otherwise());
    }
    if (node.type === 'compare') {
      const links = node.links.map(({ operator, right }, index) =>
        link(node.links[index - 1]?.right ?? node.left, operator, right),
      );
      return () => links.every((holds) => holds());
    }
    if (node.type === 'call' && node.args[0]) {
      const [first] = node.args;
      if (node.name === 'bool') return test(first);
      if (['any', 'all'].includes(node.name) && first.type === 'comprehension')
        return search(node, first);
      const isWhole = ['int', 'bool'].includes(notes.typeOf(first).kind);
      if (isWhole && /^math\.is(nan|inf|finite)$/.test(node.name))
        return () => node.name === 'math.isfinite';
    }
    return truthOf(spellingOf(node), isList(type) ? BOOL : type);
  }

  return test(root);
}

/** The truth that a test has for every message without a NaN. Undefined if it may have either. */
export function onlyOutcomeOf(node: Node, notes: Notes): boolean | undefined {
  const unknowns = new Map<string, Unknown>();
  const test = toTest(node, notes, unknowns);
  const choices = [...unknowns.values()].map((unknown) => ({
    unknown,
    values: trialValues(unknown.type, unknown.constants),
  }));
  const trials = choices.reduce((count, { values }) => count * values.length, 1);
  if (trials > MOST_TRIALS) return undefined;

  const outcomes = new Set<boolean>();
  for (let trial = 0; trial < trials && outcomes.size < 2; trial++) {
    let rest = trial;
    for (const { unknown, values } of choices) {
      unknown.value = values[rest % values.length] ?? null;
      rest = Math.floor(rest / values.length);
    }
    try {
      outcomes.add(test());
    } catch (error) {
      // A value of unknown type has been tried as one that it cannot be.
      if (!(error instanceof EvaluationError)) throw error;
    }
  }
  return outcomes.size === 1 ? outcomes.has(true) : undefined;
}
