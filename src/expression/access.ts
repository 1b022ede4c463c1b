import { fail } from './errors.js';
import type { Spend } from './limits.js';
import {
  asInteger,
  asSequence,
  asString,
  fromMessage,
  isCompound,
  sequenceOf,
  typeName,
  type Value,
} from './values.js';

/** What a ROS 1 field is called in ROS 2, which allows no capitals and renamed a time's parts. */
export function ros2FieldName(name: string): string {
  if (name === 'secs') return 'sec';
  if (name === 'nsecs') return 'nanosec';
  return name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toLowerCase();
}

/** Reads own fields only, so nothing leads to a prototype or a constructor. */
export function readField(value: Value, name: string): Value {
  if (!isCompound(value) || value.type !== 'message') {
    fail(`${typeName(value)} has no field "${name}"`);
  }
  const fields = value.fields as Record<string, unknown>;
  const key = Object.hasOwn(fields, name) ? name : ros2FieldName(name);
  if (!Object.hasOwn(fields, key)) {
    fail(`the message has no field "${name}"; it has ${Object.keys(fields).join(', ') || 'none'}`);
  }
  return fromMessage(fields[key]);
}

export function readIndex(value: Value, index: Value, spend: Spend): Value {
  const sequence = asSequence(value, spend);
  const asked = Number(asInteger(index));
  const position = asked < 0 ? asked + sequence.length : asked;
  if (position < 0 || position >= sequence.length) {
    fail(`index ${asked} is out of range for a length of ${sequence.length}`);
  }
  return sequence.at(position);
}

export function readSlice(value: Value, bounds: Value[], spend: Spend): Value {
  const sequence = asSequence(value, spend);
  const { length } = sequence;
  const [from, to, step = 1] = bounds.map((bound) =>
    bound === null ? undefined : Number(asInteger(bound)),
  );
  if (step === 0) fail('the step of a slice cannot be zero');
  const [lowest, highest] = step > 0 ? [0, length] : [-1, length - 1];
  const clamp = (bound: number): number =>
    Math.min(highest, Math.max(lowest, bound < 0 ? bound + length : bound));
  const start = clamp(from ?? -step * Infinity);
  const stop = clamp(to ?? step * Infinity);
  const items: Value[] = [];
  for (let index = start; step > 0 ? index < stop : index > stop; index += step) {
    spend(1);
    items.push(sequence.at(index));
  }
  return typeof value === 'string'
    ? items.map(asString).join('')
    : sequenceOf(items, sequence.type);
}
