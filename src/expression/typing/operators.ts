import type { Node, NodeOf } from '../syntax.js';
import { adviceOnMessage } from './access.js';
import type { Notes } from './notes.js';
import {
  BOOL,
  float,
  int,
  isList,
  isNumber,
  join,
  listOf,
  TEXT,
  UNKNOWN,
  type NumberType,
  type Type,
} from './types.js';

/** What to write where something else stands in place of a number. */
export function adviceOnNumber(node: Node, notes: Notes): string {
  const [type, text] = [notes.typeOf(node), notes.text(node)];
  if (type.kind === 'message') return adviceOnMessage(node, notes, isNumber);
  if (isList(type)) return `write ${text}[0], min(${text}), max(${text}) or len(${text})`;
  if (type.kind !== 'text') return 'write a number';
  return notes.constants.has(node) ? 'write a number, without quotes' : `write float(${text})`;
}

/** Undefined if it is not known to be one. It is refused if it is known not to be. */
export function numberIn(node: Node, notes: Notes): NumberType | undefined {
  const type = notes.typeOf(node);
  if (isNumber(type)) return type;
  if (type.kind !== 'unknown')
    notes.refuse(`${notes.is(node)}, not a number; ${adviceOnNumber(node, notes)}`);
  return undefined;
}

export function typeOfUnary(node: NodeOf<'unary'>, notes: Notes): Type {
  const of = numberIn(node.of, notes);
  if (!of) return UNKNOWN;
  if (node.operator === '~' && of.kind === 'bool')
    return notes.refuse(`~ flips bits, and is true for True too; write not ${notes.text(node.of)}`);
  if (node.operator === '~') return int();
  const make = of.kind === 'float' ? float : int;
  return node.operator === '-' ? make(-of.max, -of.min) : make(of.min, of.max);
}

function typeOfBits(node: NodeOf<'binary'>, notes: Notes): Type {
  const { operator, left, right } = node;
  for (const side of [left, right]) {
    if (!numberIn(side, notes) || !notes.isSurelyFloat(side)) continue;
    const problem = `${operator} works on the bits of integers, and ${notes.text(side)} is a float`;
    if (operator === '^') return notes.refuse(`${problem}; for a power, write **`);
    // A float field with a whole value counts as an integer.
    const advice = `write int(${notes.text(side)}), or compare it`;
    if (notes.constants.has(side)) return notes.refuse(`${problem}; write a whole number`);
    notes.warn(`${problem}; ${advice}`);
  }
  const kinds = [left, right].map((side) => notes.typeOf(side).kind);
  if (operator.length === 1 && kinds.every((kind) => kind === 'bool')) return BOOL;
  const mask = notes.constants.get(right) ?? notes.constants.get(left);
  if (operator !== '&' || typeof mask !== 'bigint' || mask < 0n)
    return kinds.includes('unknown') ? UNKNOWN : int();
  const field = notes.typeOf(notes.constants.has(right) ? left : right);
  const isNarrow = isNumber(field) && field.min >= 0 && field.max < 2 ** 32;
  const bits = isNarrow ? mask & ((1n << BigInt(Math.ceil(Math.log2(field.max + 1)))) - 1n) : mask;
  return { ...int(0, Number(bits)), mask: Number(bits) };
}

/** `+` and `*` also join and repeat. */
function typeOfJoined({ operator, left, right }: NodeOf<'binary'>, notes: Notes): Type | undefined {
  const [a, b] = [notes.typeOf(left), notes.typeOf(right)];
  const isRow = (type: Type): boolean => type.kind === 'text' || isList(type);
  const row = [a, b].find(isRow);
  if (!row || (operator !== '+' && operator !== '*')) return undefined;
  const other = row === a ? b : a;
  if (other.kind === 'unknown') return UNKNOWN;
  const fits = operator === '+' ? other.kind === row.kind : isNumber(other);
  if (!fits) return undefined;
  if (!isList(row)) return TEXT;
  return { ...listOf(isList(other) ? join([row.item, other.item]) : row.item), kind: row.kind };
}

export function typeOfBinary(node: NodeOf<'binary'>, notes: Notes): Type {
  const { operator } = node;
  if (['&', '|', '^', '<<', '>>'].includes(operator)) return typeOfBits(node, notes);
  const joined = typeOfJoined(node, notes);
  if (joined) return joined;
  const [a, b] = [numberIn(node.left, notes), numberIn(node.right, notes)];
  if (['/', '//', '%'].includes(operator) && b?.min === 0 && b.max === 0)
    return notes.refuse(`${notes.text(node)} divides by zero; write another divisor`);
  if (!a || !b) return operator === '+' || operator === '*' ? UNKNOWN : float();

  const isWhole = a.kind !== 'float' && b.kind !== 'float';
  const make = isWhole && operator !== '/' && (operator !== '**' || b.min >= 0) ? int : float;
  if (operator === '%' && b.min > 0) return make(0, isWhole ? b.max - 1 : b.max);
  const isSquare = operator === '**' && b.min === b.max && b.min % 2 === 0;
  const keepsSign = operator !== '-' && a.min >= 0 && b.min >= 0;
  return make(isSquare || keepsSign ? 0 : -Infinity);
}
