import { EvaluationError, StepLimitError } from '../errors.js';
import { evaluate } from '../evaluate.js';
import { createBudget } from '../limits.js';
import { childrenOf, type Loop, type Node, type NodeOf } from '../syntax.js';
import { isCompound } from '../values.js';
import { itemOf, typeOfField, typeOfIndex, typeOfSlice } from './access.js';
import { typeOfCall, typeOfMethod } from './calls.js';
import { checkComparison } from './comparisons.js';
import type { Notes } from './notes.js';
import { typeOfBinary, typeOfUnary } from './operators.js';
import { slipOfPrecedence } from './precedence.js';
import { checkTest } from './truth.js';
import {
  BOOL,
  inWords,
  isList,
  join,
  listOf,
  rowOf,
  typeOfValue,
  UNKNOWN,
  type Type,
} from './types.js';

export type Scope = ReadonlyMap<string, Type>;

/** A constant that takes more work than this is left to be worked out with each message. */
const STEPS_FOR_A_CONSTANT = 1000;

function targetsOf({ target, source }: Loop, notes: Notes): [string, Type][] {
  const item = itemOf(source, notes);
  if (typeof target === 'string') return [[target, item]];
  const fits = isList(item)
    ? item.shortest <= target.length && target.length <= item.longest
    : item.kind === 'unknown' || item.kind === 'text';
  if (!fits) {
    const what = isList(item) ? `${item.longest} values` : inWords(item);
    notes.refuse(
      `each item of ${notes.text(source)} is ${what}, which does not fit ${target.join(', ')}; write one name for each value, and zip() for several lists`,
    );
  }
  return target.map((name, at) => [
    name,
    fits && isList(item) ? (item.items?.[at] ?? item.item) : UNKNOWN,
  ]);
}

function typeOfComprehension(node: NodeOf<'comprehension'>, outer: Scope, notes: Notes): Type {
  let scope = outer;
  for (const loop of node.loops) {
    inferType(loop.source, scope, notes);
    scope = new Map([...scope, ...targetsOf(loop, notes)]);
    for (const filter of loop.filters) {
      inferType(filter, scope, notes);
      checkTest(filter, notes);
    }
  }
  return listOf(inferType(node.item, scope, notes));
}

/** `earlier` is the number of findings from before this part. */
function typeOfComparison(node: NodeOf<'compare'>, earlier: number, notes: Notes): Type {
  const slip = slipOfPrecedence(node, notes);
  if (slip?.type === 'refusal') {
    // What its parts were accused of only follows from this.
    notes.findings.splice(earlier, Infinity, slip);
    return BOOL;
  }
  if (slip) notes.findings.push(slip);
  checkComparison(node, notes);
  return BOOL;
}

function typeOf(node: Node, scope: Scope, notes: Notes): Type {
  if (node.type === 'comprehension') return typeOfComprehension(node, scope, notes);
  const earlier = notes.findings.length;
  const parts = childrenOf(node).map((child) => inferType(child, scope, notes));
  switch (node.type) {
    case 'literal':
    case 'name':
      return (node.type === 'name' && scope.get(node.name)) || UNKNOWN;
    case 'field':
      return typeOfField(node, notes);
    case 'index':
      return typeOfIndex(node, notes);
    case 'slice':
      return typeOfSlice(node, notes);
    case 'call':
      return typeOfCall(node, notes);
    case 'method':
      return typeOfMethod(node, notes);
    case 'unary':
      return typeOfUnary(node, notes);
    case 'binary':
      return typeOfBinary(node, notes);
    case 'compare':
      return typeOfComparison(node, earlier, notes);
    case 'not':
      if (parts[0]?.kind === 'message') checkTest(node.of, notes);
      return BOOL;
    case 'logic':
      return join(parts);
    case 'choice':
      checkTest(node.test, notes, { guarded: [node.then, node.otherwise] });
      return join(parts.slice(1));
    case 'display':
      return rowOf(parts, node.kind === 'tuple' ? 'tuple' : 'list');
  }
}

/** Notes the type of each part of a tree that has passed `validate`, and what is wrong with it. */
export function inferType(node: Node, scope: Scope, notes: Notes): Type {
  const earlier = notes.findings.length;
  let type = typeOf(node, scope, notes);
  const isVariable =
    node.type === 'comprehension' || (node.type === 'name' && scope.has(node.name));
  if (!isVariable && childrenOf(node).every((child) => notes.constants.has(child))) {
    try {
      const value = evaluate(node, new Map(), createBudget(STEPS_FOR_A_CONSTANT));
      notes.constants.set(node, value);
      if (!isCompound(value)) type = typeOfValue(value);
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      if (!(error instanceof StepLimitError) && notes.findings.length === earlier)
        type = notes.refuse(`${notes.text(node)} cannot be worked out: ${error.message}`);
    }
  }
  notes.types.set(node, type);
  return type;
}
