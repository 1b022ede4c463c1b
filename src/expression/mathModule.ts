import { power } from './arithmetic.js';
import type { Builtin } from './builtin.js';
import { toInteger } from './conversions.js';
import { fail } from './errors.js';
import { asFloat } from './values.js';

export const MATH_CONSTANTS = new Map([
  ['math.pi', Math.PI],
  ['math.tau', 2 * Math.PI],
  ['math.e', Math.E],
  ['math.inf', Infinity],
  ['math.nan', NaN],
]);

function onFloats(
  compute: (...args: number[]) => number | boolean,
  arity: Builtin['arity'] = [1, 1],
): Builtin {
  return { arity, call: (args) => compute(...args.map(asFloat)) };
}

/** Python raises where C would make a NaN or an infinity out of ordinary arguments. */
function checked(compute: (...args: number[]) => number, arity?: Builtin['arity']): Builtin {
  return onFloats((...args) => {
    const result = compute(...args);
    const isNew = Number.isNaN(result)
      ? !args.some(Number.isNaN)
      : !Number.isFinite(result) && args.every(Number.isFinite);
    return isNew ? fail(`math domain or range error for ${args.join(', ')}`) : result;
  }, arity);
}

function rounding(direction: (x: number) => number): Builtin {
  return { arity: [1, 1], call: ([value]) => toInteger(value, direction) };
}

function log(x: number, base = Math.E): number {
  if (x <= 0 || base <= 0 || base === 1) fail(`there is no logarithm of ${x} to the base ${base}`);
  return Math.log(x) / Math.log(base);
}

function isClose(a: number, b: number): boolean {
  const gap = Math.abs(a - b);
  return a === b || (gap < Infinity && gap <= 1e-9 * Math.max(Math.abs(a), Math.abs(b)));
}

const FUNCTIONS: Record<string, Builtin> = {
  isnan: onFloats(Number.isNaN),
  isinf: onFloats((x) => Math.abs(x) === Infinity),
  isfinite: onFloats(Number.isFinite),
  isclose: onFloats(isClose, [2, 2]),
  floor: rounding(Math.floor),
  ceil: rounding(Math.ceil),
  trunc: rounding(Math.trunc),
  fabs: onFloats(Math.abs),
  copysign: onFloats((x, y) => (y < 0 || Object.is(y, -0) ? -Math.abs(x) : Math.abs(x)), [2, 2]),
  fmod: checked((x, y) => x % y, [2, 2]),
  degrees: onFloats((x) => x * (180 / Math.PI)),
  radians: onFloats((x) => x * (Math.PI / 180)),
  hypot: onFloats(Math.hypot, [1, 16]),
  pow: onFloats(power, [2, 2]),
  sqrt: checked(Math.sqrt),
  exp: checked(Math.exp),
  log: onFloats(log, [1, 2]),
  log2: checked(Math.log2),
  log10: checked(Math.log10),
  sin: checked(Math.sin),
  cos: checked(Math.cos),
  tan: checked(Math.tan),
  asin: checked(Math.asin),
  acos: checked(Math.acos),
  atan: checked(Math.atan),
  atan2: checked(Math.atan2, [2, 2]),
  tanh: checked(Math.tanh),
};

export const MATH_FUNCTIONS = Object.entries(FUNCTIONS).map(
  ([name, builtin]) => [`math.${name}`, builtin] as const,
);
