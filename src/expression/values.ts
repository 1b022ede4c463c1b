import { fail } from './errors.js';
import type { Spend } from './limits.js';
import type { Literal } from './syntax.js';

/** A list or tuple. Items are made on demand, so `len(msg.data)` does not copy an image. */
export interface Sequence {
  type: 'list' | 'tuple';
  length: number;
  at(index: number): Value;
}

/** A Python value. An `int` is a bigint and a `float` is a number. */
export type Value =
  | Literal
  | Sequence
  | { type: 'message'; fields: object }
  | { type: 'generator'; items: Iterable<Value> };

export function sequenceOf(items: readonly Value[], type: Sequence['type'] = 'list'): Sequence {
  return { type, length: items.length, at: (index) => items[index] ?? null };
}

export function isCompound(value: Value): value is Exclude<Value, Literal> {
  return typeof value === 'object' && value !== null;
}

export function isSequence(value: Value): value is Sequence {
  return isCompound(value) && 'length' in value;
}

export function isNumeric(value: Value): value is boolean | bigint | number {
  return typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';
}

export function typeName(value: Value): string {
  if (isCompound(value)) return value.type;
  if (value === null) return 'None';
  if (typeof value === 'string') return 'str';
  if (typeof value === 'boolean') return 'bool';
  return typeof value === 'bigint' ? 'int' : 'float';
}

export function isTruthy(value: Value): boolean {
  if (isSequence(value)) return value.length > 0;
  return typeof value === 'number' ? value !== 0 : Boolean(value); // NaN is true in Python.
}

export function asNumber(value: Value): bigint | number {
  if (!isNumeric(value)) fail(`expected a number, not ${typeName(value)}`);
  return typeof value === 'boolean' ? BigInt(value) : value;
}

export function asInteger(value: Value): bigint {
  const number = asNumber(value);
  return typeof number === 'bigint' ? number : fail('expected an integer, not float');
}

export function asFloat(value: Value): number {
  const float = Number(asNumber(value));
  if (typeof value === 'bigint' && !Number.isFinite(float)) fail('integer too large for a float');
  return float;
}

export function asString(value: Value): string {
  return typeof value === 'string' ? value : fail(`expected a string, not ${typeName(value)}`);
}

/** A string counts as the sequence of its code points. */
export function asSequence(value: Value, spend: Spend): Sequence {
  if (isSequence(value)) return value;
  if (typeof value !== 'string') fail(`expected a list or a string, not ${typeName(value)}`);
  spend(value.length);
  return sequenceOf([...value]);
}

export function* iterate(value: Value, spend: Spend): Generator<Value, void> {
  if (isCompound(value) && value.type === 'generator') {
    yield* value.items;
    return;
  }
  const sequence = asSequence(value, spend);
  for (let index = 0; index < sequence.length; index++) {
    spend(1);
    yield sequence.at(index);
  }
}

/**
 * Wraps part of a message. JavaScript does not tell 2 from 2.0, so a whole number in the range of
 * the 32-bit field types is taken for an `int`: it then works as an index and with `&`.
 */
export function fromMessage(data: unknown): Value {
  switch (typeof data) {
    case 'number':
      return Number.isInteger(data) && Math.abs(data) < 2 ** 32 && !Object.is(data, -0)
        ? BigInt(data)
        : data;
    case 'bigint':
    case 'boolean':
    case 'string':
      return data;
    case 'object':
      break;
    default:
      return null;
  }
  if (data === null) return null;
  if (data instanceof Float32Array || data instanceof Float64Array) {
    return { type: 'list', length: data.length, at: (index) => data[index] ?? null };
  }
  if (!Array.isArray(data) && !ArrayBuffer.isView(data)) return { type: 'message', fields: data };
  const items = data as ArrayLike<unknown>;
  return { type: 'list', length: items.length, at: (index) => fromMessage(items[index]) };
}

/** The plain JavaScript form of a value. An integer that a number would round becomes its digits. */
export function toPlain(value: Value, spend: Spend): unknown {
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? Number(value) : `${value}`;
  if (!isCompound(value)) return value;
  if (value.type === 'message') return value.fields;
  return Array.from(iterate(value, spend), (item) => toPlain(item, spend));
}
