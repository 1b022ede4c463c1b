import type { Literal } from '../syntax.js';
import { isCompound, isSequence, type Value } from '../values.js';

export interface NumberType {
  kind: 'bool' | 'int' | 'float';
  /** As a message's definition spells it, such as uint8, if the value is a field's. */
  name?: string;
  min: number;
  max: number;
  /** The only bits that can be set, after an `&` with a constant. */
  mask?: number;
  /** People take these for angles. */
  isOfQuaternion?: boolean;
}

export interface ListType {
  kind: 'list' | 'tuple';
  item: Type;
  /** The type at each place, where the expression itself has put the items together. */
  items?: Type[];
  shortest: number;
  longest: number;
}

export interface MessageShape {
  kind: 'message';
  name: string;
  /** Left out while the message's type is not known. */
  fields?: ReadonlyMap<string, Type>;
  constants: ReadonlyMap<string, Literal>;
}

/** What is known of a value before any message has come. */
export type Type =
  | NumberType
  | ListType
  | MessageShape
  | { kind: 'text'; case?: 'lower' | 'upper' }
  | { kind: 'none' }
  | { kind: 'unknown' };

export const UNKNOWN: Type = { kind: 'unknown' };
export const ANY_MESSAGE: Type = { kind: 'message', name: 'message', constants: new Map() };
export const TEXT: Type = { kind: 'text' };
export const BOOL: NumberType = { kind: 'bool', min: 0, max: 1 };

export const int = (min = -Infinity, max = Infinity): NumberType => ({ kind: 'int', min, max });
export const float = (min = -Infinity, max = Infinity): NumberType => ({ kind: 'float', min, max });

export function listOf(item: Type, shortest = 0, longest = Infinity): ListType {
  return { kind: 'list', item, shortest, longest };
}

export function rowOf(items: Type[], kind: ListType['kind'] = 'tuple'): ListType {
  return { kind, item: join(items), items, shortest: items.length, longest: items.length };
}

export const isNumber = (type: Type): type is NumberType => 'min' in type;
export const isList = (type: Type): type is ListType => 'item' in type;

/** A type that holds the values of all of these. */
export function join(types: readonly Type[]): Type {
  const [first = UNKNOWN] = types;
  if (types.every((type) => type === first)) return first;
  if (types.every(isNumber)) {
    const kinds = types.map(({ kind }) => kind);
    return {
      kind: (['float', 'int'] as const).find((kind) => kinds.includes(kind)) ?? 'bool',
      min: Math.min(...types.map(({ min }) => min)),
      max: Math.max(...types.map(({ max }) => max)),
    };
  }
  if (types.some(({ kind }) => kind !== first.kind)) return UNKNOWN;
  if (isList(first) && types.every(isList))
    return { ...listOf(join(types.map(({ item }) => item))), kind: first.kind };
  return first.kind === 'text' ? TEXT : UNKNOWN;
}

export function typeOfValue(value: Value): Type {
  if (value === null) return { kind: 'none' };
  if (typeof value === 'string') return TEXT;
  if (typeof value === 'boolean') return BOOL;
  if (typeof value === 'bigint') return int(Number(value), Number(value));
  if (isCompound(value)) return isSequence(value) ? listOf(UNKNOWN) : UNKNOWN;
  return Number.isNaN(value) ? float() : float(value, value);
}

/** "a uint8", "a list", "text". */
export function inWords(type: Type): string {
  if (isNumber(type)) {
    const name = type.name ?? (type.kind === 'bool' ? 'bool' : 'number');
    return `${name.startsWith('i') ? 'an' : 'a'} ${name}`;
  }
  if (type.kind === 'message') return `a whole ${type.name}`;
  return { list: 'a list', tuple: 'a tuple', text: 'text', none: 'None', unknown: 'a value' }[
    type.kind
  ];
}
