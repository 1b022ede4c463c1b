import { isNumeric, type Value } from '../values.js';
import { float, isNumber, type NumberType, type Type } from './types.js';

const MOST_BITS = 6;

/** Every value that a small mask lets through. */
function underMask(mask: number): bigint[] | undefined {
  const bits = [...mask.toString(2)].reverse().flatMap((bit, at) => (bit === '1' ? [at] : []));
  if (bits.length > MOST_BITS || mask >= 2 ** 53) return undefined;
  return bits.reduce((all, at) => all.flatMap((it) => [it, it | (1n << BigInt(at))]), [0n]);
}

function wholeValues({ min, max }: NumberType, marks: (bigint | number)[]): bigint[] {
  return [0, min, max, ...marks]
    .filter((mark) => typeof mark === 'bigint' || Number.isFinite(mark))
    .map((mark) => (typeof mark === 'bigint' ? mark : BigInt(Math.floor(mark))))
    .flatMap((mark) => [mark - 1n, mark, mark + 1n])
    .filter((value) => value >= min && value <= max);
}

function floatValues({ min, max, name }: NumberType, marks: (bigint | number)[]): number[] {
  const points = [min, max, -Number.MAX_VALUE, Number.MAX_VALUE, ...marks.map(Number)]
    .filter((point) => point >= min && point <= max)
    .sort((a, b) => a - b);
  const between = points.slice(1).map((point, index) => point / 2 + Number(points[index]) / 2);
  const held = points.filter((point) => name !== 'float32' || Math.fround(point) === point);
  return [...held, ...between.filter((it) => !Number.isNaN(it) && !points.includes(it))];
}

/** Values of a type that fall on every side of these constants, and on each that it can equal. */
export function trialValues(type: Type, constants: readonly Value[]): Value[] {
  if (type.kind === 'bool') return [false, true];
  const marks = constants
    .filter(isNumeric)
    .map((it) => (typeof it === 'boolean' ? BigInt(it) : it));
  const texts = constants.filter((it) => typeof it === 'string');
  const allTexts = ['', ...texts, `${texts.join()}?`];
  let values: Value[];
  if (type.kind === 'text') values = allTexts;
  else if (type.kind === 'float') values = floatValues(type, marks);
  else if (isNumber(type))
    values =
      (type.mask === undefined ? undefined : underMask(type.mask)) ?? wholeValues(type, marks);
  else values = [...constants, ...floatValues(float(), marks), ...allTexts];
  return [...new Set(values)];
}
