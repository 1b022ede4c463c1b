import { fail } from './errors.js';
import { LIMITS, type Spend } from './limits.js';
import type { BinaryOperator } from './syntax.js';
import {
  asFloat,
  asInteger,
  asNumber,
  isNumeric,
  isSequence,
  iterate,
  sequenceOf,
  typeName,
  type Sequence,
  type Value,
} from './values.js';

const INTEGER_LIMIT = 1n << BigInt(LIMITS.integerBits);
const WORD = 1n << 64n;
/** Work on integers beyond a machine word takes about this much longer. */
const LONG_INTEGER_STEPS = 20;
const tooLarge = (): never => fail(`an integer grew past ${LIMITS.integerBits} bits`);
const magnitude = (n: bigint): bigint => (n < 0n ? -n : n);
const bitLength = (n: bigint): number => magnitude(n).toString(2).length;

/** Rounds once, as Python does. Converting each side first would spoil nanosecond stamps. */
function divideIntegers(a: bigint, b: bigint): number {
  if (Number.isSafeInteger(Number(a)) && Number.isSafeInteger(Number(b))) {
    return Number(a) / Number(b);
  }
  const shift = Math.max(0, 64 + bitLength(b) - bitLength(a));
  const scaled = magnitude(a) << BigInt(shift);
  const inexact = BigInt(scaled % b !== 0n);
  const quotient = asFloat((scaled / magnitude(b)) | inexact) / 2 ** ((shift / 2) >> 0);
  return (a < 0n === b < 0n ? quotient : -quotient) / 2 ** Math.ceil(shift / 2);
}

function onIntegers(operator: BinaryOperator, a: bigint, b: bigint): bigint | number {
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return divideIntegers(a, b);
    case '%':
      return ((a % b) + b) % b;
    case '//':
      return a / b - BigInt(a % b !== 0n && a < 0n !== b < 0n);
    case '**':
      if (b < 0n) return power(asFloat(a), asFloat(b));
      if (magnitude(a) <= 1n) return a ** (b > 2n ? 2n - (b % 2n) : b);
      return (bitLength(a) - 1) * Number(b) > LIMITS.integerBits ? tooLarge() : a ** b;
    case '&':
      return a & b;
    case '|':
      return a | b;
    case '^':
      return a ^ b;
    case '<<':
    case '>>':
      if (b < 0n) fail('negative shift count');
      if (operator === '>>') return a >> b;
      return a !== 0n && b > LIMITS.integerBits ? tooLarge() : a << b;
  }
}

export function power(base: number, exponent: number): number {
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  const result = base ** exponent;
  if (Number.isFinite(base) && Number.isFinite(exponent) && !Number.isFinite(result)) {
    fail(`${base} to the power of ${exponent} is not a finite real number`);
  }
  return result;
}

/** The remainder takes the sign of the divisor, and the quotient is rounded down to match. */
function floorDivide(a: number, b: number): { quotient: number; remainder: number } {
  const truncated = a % b;
  const wraps = truncated !== 0 && truncated < 0 !== b < 0;
  const nearlyWhole = (a - truncated) / b - Number(wraps);
  const whole = Math.floor(nearlyWhole);
  return {
    quotient: nearlyWhole === 0 ? 0 * (a / b) : whole + Number(nearlyWhole - whole > 0.5),
    remainder: truncated === 0 ? 0 * Math.sign(b) : wraps ? truncated + b : truncated,
  };
}

function onFloats(operator: BinaryOperator, a: number, b: number): number {
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return a / b;
    case '%':
      return floorDivide(a, b).remainder;
    case '//':
      return floorDivide(a, b).quotient;
    case '**':
      return power(a, b);
    default:
      return fail(`"${operator}" needs integers, not float`);
  }
}

function repeat(value: string | Sequence, times: Value, spend: Spend): Value {
  const count = Math.max(0, Number(asInteger(times)));
  spend(Math.max(1, value.length) * count);
  if (typeof value === 'string') return value.repeat(count);
  const at = (index: number): Value => value.at(index % value.length);
  return sequenceOf(
    Array.from({ length: value.length * count }, (_, index) => at(index)),
    value.type,
  );
}

function onSequences(operator: BinaryOperator, a: Value, b: Value, spend: Spend): Value {
  if (operator === '+' && typeof a === 'string' && typeof b === 'string') {
    spend(a.length + b.length);
    return a + b;
  }
  if (operator === '+' && isSequence(a) && isSequence(b) && a.type === b.type) {
    return sequenceOf([...iterate(a, spend), ...iterate(b, spend)], a.type);
  }
  if (operator === '*' && (typeof a === 'string' || isSequence(a))) return repeat(a, b, spend);
  if (operator === '*' && (typeof b === 'string' || isSequence(b))) return repeat(b, a, spend);
  return fail(`"${operator}" does not work on ${typeName(a)} and ${typeName(b)}`);
}

export function applyBinary(
  operator: BinaryOperator,
  left: Value,
  right: Value,
  spend: Spend,
): Value {
  if (!isNumeric(left) || !isNumeric(right)) return onSequences(operator, left, right, spend);
  const a = asNumber(left);
  const b = asNumber(right);
  if ((b === 0 || b === 0n) && ['/', '//', '%'].includes(operator)) fail('division by zero');
  if (typeof a === 'number' || typeof b === 'number') {
    return onFloats(operator, asFloat(a), asFloat(b));
  }
  const result = onIntegers(operator, a, b);
  if ([a, b, result].some((n) => n > WORD || n < -WORD)) spend(LONG_INTEGER_STEPS);
  if (typeof result === 'bigint' && magnitude(result) >= INTEGER_LIMIT) tooLarge();
  const staysBool = typeof left === 'boolean' && typeof right === 'boolean';
  return staysBool && ['&', '|', '^'].includes(operator) ? result === 1n : result;
}

export function applyUnary(operator: '-' | '+' | '~', value: Value): Value {
  if (operator === '~') return ~asInteger(value);
  return operator === '-' ? -asNumber(value) : asNumber(value);
}
