import { fail } from './errors.js';
import type { Spend } from './limits.js';
import type { Comparator, Ordering } from './syntax.js';
import {
  asNumber,
  asSequence,
  asString,
  fromMessage,
  isCompound,
  isNumeric,
  isSequence,
  iterate,
  typeName,
  type Sequence,
  type Value,
} from './values.js';

/** The index of the first pair that differs, or else the shorter length. */
function commonLength(a: Sequence, b: Sequence, spend: Spend): number {
  const shorter = Math.min(a.length, b.length);
  let index = 0;
  while (index < shorter && equals(a.at(index), b.at(index), spend)) index++;
  return index;
}

export function equals(a: Value, b: Value, spend: Spend): boolean {
  spend(typeof a === 'string' && typeof b === 'string' && a.length === b.length ? a.length : 1);
  // Unlike ===, these compare a bigint with a number by exact value.
  if (isNumeric(a) && isNumeric(b)) return a <= b && a >= b;
  if (!isCompound(a) || !isCompound(b) || a.type !== b.type) return a === b;
  if (isSequence(a) && isSequence(b)) {
    return a.length === b.length && commonLength(a, b, spend) === a.length;
  }
  if (a.type !== 'message' || b.type !== 'message') return false;
  const [ours, theirs] = [a, b].map(({ fields }) => fromMessage(Object.entries(fields)));
  return equals(ours ?? null, theirs ?? null, spend);
}

export function isOrdered(operator: Ordering, a: Value, b: Value, spend: Spend): boolean {
  if (isNumeric(a) && isNumeric(b)) {
    const [x, y] = [asNumber(a), asNumber(b)];
    if (operator === '<') return x < y;
    if (operator === '>') return x > y;
    return operator === '<=' ? x <= y : x >= y;
  }
  const isText = typeof a === 'string';
  if (typeName(a) !== typeName(b) || !(isText || isSequence(a))) {
    fail(`"${operator}" does not work on ${typeName(a)} and ${typeName(b)}`);
  }
  const [x, y] = [asSequence(a, spend), asSequence(b, spend)];
  const index = commonLength(x, y, spend);
  const key = (sequence: Sequence): Value => {
    if (index === x.length || index === y.length) return sequence.length;
    return isText ? (asString(sequence.at(index)).codePointAt(0) ?? 0) : sequence.at(index);
  };
  return isOrdered(operator, key(x), key(y), spend);
}

function contains(container: Value, wanted: Value, spend: Spend): boolean {
  if (typeof container === 'string') {
    spend(container.length);
    return container.includes(asString(wanted));
  }
  for (const item of iterate(container, spend)) if (equals(item, wanted, spend)) return true;
  return false;
}

export function compare(operator: Comparator, a: Value, b: Value, spend: Spend): boolean {
  switch (operator) {
    case '==':
    case '!=':
      return equals(a, b, spend) === (operator === '==');
    case 'in':
    case 'not in':
      return contains(b, a, spend) === (operator === 'in');
    case 'is':
    case 'is not':
      return (a === b) === (operator === 'is');
    default:
      return isOrdered(operator, a, b, spend);
  }
}
