import { applyBinary } from './arithmetic.js';
import type { Builtin } from './builtin.js';
import { isOrdered } from './compare.js';
import { parseFloatingPoint, parseInteger, round, toInteger, toText } from './conversions.js';
import { fail } from './errors.js';
import type { Spend } from './limits.js';
import { MATH_FUNCTIONS } from './mathModule.js';
import {
  asFloat,
  asInteger,
  asNumber,
  asSequence,
  isTruthy,
  iterate,
  sequenceOf,
  type Value,
} from './values.js';

function ofOne(compute: (value: Value, spend: Spend) => Value): Builtin {
  return { arity: [1, 1], call: ([value], spend) => compute(value, spend) };
}

function ofItems(compute: (items: Iterable<Value>, spend: Spend) => Value): Builtin {
  return { ...ofOne((value, spend) => compute(iterate(value, spend), spend)), iterates: true };
}

/** `any` stops at the first true item and `all` at the first false one. */
function stopsAt(truth: boolean): Builtin {
  return ofItems((items) => {
    for (const item of items) if (isTruthy(item) === truth) return truth;
    return !truth;
  });
}

function extreme(beats: '<' | '>'): Builtin {
  return {
    arity: [1, Infinity],
    iterates: true,
    call(args, spend, fallback) {
      let best: Value | undefined;
      for (const item of args.length === 1 ? iterate(args[0], spend) : args) {
        if (best === undefined || isOrdered(beats, item, best, spend)) best = item;
      }
      if (best !== undefined) return best;
      return fallback !== undefined ? fallback : fail('min() or max() of nothing; give a default=');
    },
  };
}

function range(args: Value[], spend: Spend): Value {
  const [start = 0n, stop = 0n, step = 1n] = (args.length > 1 ? args : [0n, ...args]).map(
    asInteger,
  );
  if (step === 0n) fail('the step of a range cannot be zero');
  const items: Value[] = [];
  for (let item = start; step > 0n ? item < stop : item > stop; item += step) {
    spend(1);
    items.push(item);
  }
  return sequenceOf(items);
}

function zip(args: Value[], spend: Spend): Value {
  const columns = args.map((arg) => asSequence(arg, spend));
  const length = Math.min(...columns.map((column) => column.length));
  spend(length * columns.length);
  const row = (index: number): Value[] => columns.map((column) => column.at(index));
  return sequenceOf(Array.from({ length }, (_, index) => sequenceOf(row(index), 'tuple')));
}

const BUILTINS: Record<string, Builtin> = {
  len: ofOne((value, spend) => BigInt(asSequence(value, spend).length)),
  abs: ofOne((value) => {
    const number = asNumber(value);
    return typeof number === 'number' ? Math.abs(number) : number < 0n ? -number : number;
  }),
  bool: ofOne(isTruthy),
  int: ofOne((x) => (typeof x === 'string' ? parseInteger(x) : toInteger(x, Math.trunc))),
  float: ofOne((x) => (typeof x === 'string' ? parseFloatingPoint(x) : asFloat(x))),
  str: ofOne(toText),
  round: { arity: [1, 2], call: ([value, digits = null]) => round(value, digits) },
  min: extreme('<'),
  max: extreme('>'),
  any: stopsAt(true),
  all: stopsAt(false),
  sum: ofItems((items, spend) => {
    let total: Value = 0n;
    for (const item of items) total = applyBinary('+', total, item, spend);
    return total;
  }),
  list: ofItems((items) => sequenceOf([...items])),
  sorted: ofItems((items, spend) => {
    const order = (a: Value, b: Value): number => {
      spend(1);
      return isOrdered('<', a, b, spend) ? -1 : 1;
    };
    return sequenceOf([...items].sort(order));
  }),
  enumerate: ofItems((items) =>
    sequenceOf(Array.from(items, (item, index) => sequenceOf([BigInt(index), item], 'tuple'))),
  ),
  range: { arity: [1, 3], call: range },
  zip: { arity: [1, Infinity], call: zip },
};

/** Everything that an expression can call by name. */
export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map([
  ...Object.entries(BUILTINS),
  ...MATH_FUNCTIONS,
]);
