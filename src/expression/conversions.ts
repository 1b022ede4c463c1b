import { fail } from './errors.js';
import type { Spend } from './limits.js';
import { asFloat, asInteger, asNumber, isCompound, typeName, type Value } from './values.js';

/** Python's `int(x)`, or with another `rounding`, `math.floor(x)` and its kin. */
export function toInteger(value: Value, rounding: (x: number) => number): bigint {
  const number = asNumber(value);
  if (typeof number === 'bigint') return number;
  return Number.isFinite(number) ? BigInt(rounding(number)) : fail(`${number} is not an integer`);
}

export function parseInteger(text: string): bigint {
  const digits = /^[+-]?\d{1,300}$/.exec(text.trim());
  return digits ? BigInt(digits[0]) : fail(`"${text.slice(0, 40)}" is not an integer`);
}

export function parseFloatingPoint(text: string): number {
  const word = text.trim().toLowerCase();
  if (/^[+-]?inf(inity)?$/.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  if (/^[+-]?(nan|(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?)$/.test(word)) return Number(word);
  return fail(`"${text.slice(0, 40)}" is not a number`);
}

/** `toFixed` rounds an exact half away from zero; Python rounds it to the even digit. */
function roundFloat(x: number, places: number): number {
  if (x === 0 || !(Math.abs(x) < 2 ** 52)) return x;
  const isHalf = Math.abs(x * 2 ** (places + 1)) % 2 === 1;
  const towardsZero = x.toFixed(places + 1).slice(0, -1);
  return Number(isHalf && /[02468]\.?$/.test(towardsZero) ? towardsZero : x.toFixed(places));
}

export function round(value: Value, digits: Value): Value {
  if (digits === null) return toInteger(value, (x) => roundFloat(x, 0));
  const places = Number(asInteger(digits));
  if (places < 0 || places > 20) fail('round() takes 0 to 20 digits');
  return typeof value === 'number' ? roundFloat(asFloat(value), places) : asInteger(value);
}

function floatToText(x: number): string {
  if (!Number.isFinite(x)) return String(x).toLowerCase().replace('infinity', 'inf');
  if (x !== 0 && (Math.abs(x) < 1e-4 || Math.abs(x) >= 1e16)) {
    return x.toExponential().replace(/(?<=e[+-])\d$/, '0$&');
  }
  return Object.is(x, -0) ? '-0.0' : Number.isInteger(x) ? `${x}.0` : String(x);
}

/** Python's `str(x)`, for single values. */
export function toText(value: Value, spend: Spend): string {
  if (isCompound(value)) fail(`str() takes a single value, not ${typeName(value)}`);
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  const text = typeof value === 'number' ? floatToText(value) : String(value);
  spend(text.length);
  return text;
}
