import type { Comparator, Node, NodeOf } from '../syntax.js';
import { isNumeric } from '../values.js';
import { adviceOnMessage, itemOf } from './access.js';
import { checkThreshold, constantNamed } from './thresholds.js';
import type { Notes } from './notes.js';
import { inWords, isList, isNumber, type Type } from './types.js';

const familyOf = (type: Type): string => (isNumber(type) ? 'number' : type.kind);

function areAlike(a: Type, b: Type): boolean {
  if (a.kind === 'unknown' || b.kind === 'unknown') return true;
  if (familyOf(a) !== familyOf(b)) return false;
  if (a.kind === 'message' && b.kind === 'message') return !a.fields || !b.fields || a === b;
  return isList(a) && isList(b) ? areAlike(a.item, b.item) : true;
}

/** What to write in place of a constant, so that it is of the wanted type. */
function adviceOnConstant(node: Node, wanted: Type, notes: Notes, field?: Node): string {
  const value = notes.constants.get(node);
  if (wanted.kind === 'text' && isNumeric(value ?? null)) return `write '${notes.text(node)}'`;
  if (typeof value !== 'string' || !isNumber(wanted)) return `write ${inWords(wanted)} there`;
  if (wanted.kind === 'bool') {
    const truth = /^(false|0|no|off)$/i.test(value) ? 'False' : 'True';
    return `write ${truth}, without quotes`;
  }
  const constant = field && constantNamed(value, field, notes);
  if (constant) return `write ${constant}`;
  return `write ${Number.isFinite(parseFloat(value)) ? parseFloat(value) : 'a number'}, without quotes`;
}

/** Refuses a value that is looked for among items of another type. */
export function checkAlike(node: Node, item: Type, items: string, notes: Notes): void {
  const type = notes.typeOf(node);
  if (areAlike(type, item) || type.kind === 'none') return;
  const advice =
    item.kind === 'message'
      ? 'write any(each.FIELD == ... for each in ...)'
      : adviceOnConstant(node, item, notes);
  notes.refuse(
    `${notes.is(node)} and ${items} is ${inWords(item)}, so they never match; ${advice}`,
  );
}

function adviceOnUnlike(subject: Node, operator: Comparator, other: Node, notes: Notes): string {
  const [type, otherType] = [notes.typeOf(subject), notes.typeOf(other)];
  const [text, otherText] = [notes.text(subject), notes.text(other)];
  if (type.kind === 'message')
    return adviceOnMessage(subject, notes, (field) => areAlike(field, otherType));
  if (isList(type) && isList(otherType))
    return type.kind === otherType.kind
      ? 'compare items of one type'
      : 'write it in square brackets';
  if (isList(type)) {
    const each = type.item.kind === 'message' ? 'each.FIELD' : 'each';
    return `write any(${each} ${operator} ${otherText} for each in ${text}), or name one item, as in ${text}[0]`;
  }
  if (isList(otherType)) return `write ${text} ${operator === '!=' ? 'not in' : 'in'} ${otherText}`;
  if (otherType.kind === 'message')
    return adviceOnMessage(other, notes, (it) => areAlike(it, type));
  if (type.kind === 'text' && /[<>]/.test(operator)) return `write float(${text})`;
  if (notes.constants.has(other)) return adviceOnConstant(other, type, notes, subject);
  return 'convert one with float() or str()';
}

function checkAgainstNone(subject: Node, operator: Comparator, notes: Notes): void {
  const { kind } = notes.typeOf(subject);
  const text = notes.text(subject);
  if (/[<>]/.test(operator)) notes.refuse(`nothing is above or below None; write a number`);
  else if (subject.type === 'field' || (kind !== 'unknown' && kind !== 'none'))
    notes.warn(`${text} is never None; a missing number is NaN, so write math.isnan(${text})`);
}

function checkPair(left: Node, operator: Comparator, right: Node, notes: Notes): void {
  const isTurned = notes.constants.has(left) && !notes.constants.has(right);
  const [subject, other] = isTurned ? [right, left] : [left, right];
  const [type, otherType] = [notes.typeOf(subject), notes.typeOf(other)];
  const isOrdering = /[<>]/.test(operator);
  if (otherType.kind === 'none') return checkAgainstNone(subject, operator, notes);
  if (!areAlike(type, otherType) || (isOrdering && type.kind === 'message')) {
    const said = isTurned
      ? (operator.replace(/[<>]/, (it) => (it === '<' ? '>' : '<')) as Comparator)
      : operator;
    const advice = adviceOnUnlike(subject, said, other, notes);
    notes.refuse(
      `${notes.is(subject)} and ${notes.is(other)}, so they cannot be compared; ${advice}`,
    );
  } else if (operator.startsWith('is') && isNumber(type) && type.kind !== 'bool') {
    notes.refuse(`${notes.is(subject)}, and \`is\` tells that from a bool; write == 1 or == 0`);
  } else if (isList(type) && isList(otherType) && !isOrdering) {
    if (type.shortest > otherType.longest || otherType.shortest > type.longest)
      notes.refuse(
        `${notes.text(subject)} and ${notes.text(other)} never have the same length; compare a slice, or single items`,
      );
  } else if (isList(type) && !type.items) {
    notes.warn(
      `lists are ordered by their first difference alone; write any(each ${operator} ... for each in ${notes.text(subject)})`,
    );
  } else checkThreshold(subject, isOrdering, other, notes);
}

function checkSearch(wanted: Node, within: Node, notes: Notes): void {
  const [text, withinText] = [notes.text(wanted), notes.text(within)];
  if (within.type === 'display') {
    if (within.items.length === 0) notes.refuse(`nothing is in ${withinText}; list the values`);
    const earlier = notes.findings.length;
    for (const item of within.items)
      if (!notes.findings.slice(earlier).some(({ type }) => type === 'refusal'))
        checkPair(wanted, '==', item, notes);
    return;
  }
  if (within.type === 'call' && within.name === 'range' && notes.isSurelyFloat(wanted))
    notes.warn(
      `${withinText} holds only whole numbers, and ${notes.is(wanted)}; write low <= ${text} < high`,
    );
  const isText = notes.typeOf(within).kind === 'text';
  const item = itemOf(within, notes);
  checkAlike(wanted, item, isText ? withinText : `each item of ${withinText}`, notes);
  if (isText && notes.constants.has(within) && !notes.constants.has(wanted))
    notes.warn(
      `${text} in ${withinText} holds for any part of that text, and for an empty one; write ${text} == ${withinText}, or in ('a', 'b')`,
    );
}

/** `x == ('a' or 'b')` compares with the first alone. */
function checkOperand(operand: Node, notes: Notes): void {
  if (operand.type !== 'logic' || !notes.constants.has(operand)) return;
  const choices = notes.text(operand).replace(/\s+(or|and)\s+/g, ', ');
  notes.refuse(`${notes.text(operand)} is just one of its values; write in (${choices})`);
}

export function checkComparison(node: NodeOf<'compare'>, notes: Notes): void {
  let { left } = node;
  checkOperand(left, notes);
  for (const { operator, right } of node.links) {
    checkOperand(right, notes);
    if (operator.endsWith('in')) checkSearch(left, right, notes);
    else checkPair(left, operator, right, notes);
    left = right;
  }
}
