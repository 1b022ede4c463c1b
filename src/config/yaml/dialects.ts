import type { Scalar, WrittenScalar } from './yamlNode.js';

/**
 * Whose rules give a scalar its type: ROS 2's for parameter files, PyYAML's for the older tools'
 * files, or ours, which are YAML 1.2's with `yes`, `no`, `on` and `off` as in the other two.
 */
export type Dialect = 'rcl' | 'PyYAML' | 'native';

type Rule = [pattern: RegExp, read: (unsigned: string) => Scalar];

const octal = (digits: string): number => parseInt(digits, 8);
const plain = (digits: string): number => Number(digits.replaceAll('_', ''));
const base60 = (parts: string): number =>
  parts.split(':').reduce((total, part) => total * 60 + plain(part), 0);

function hexFloat(text: string): number {
  const [mantissa = '', exponent = '0'] = text.slice(2).split(/p/i);
  const [whole, fraction = ''] = mantissa.split('.');
  return parseInt(whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length);
}

const SHARED: Rule[] = [
  [/^(true|True|TRUE|yes|Yes|YES|on|On|ON)$/, () => true],
  [/^(false|False|FALSE|no|No|NO|off|Off|OFF)$/, () => false],
  [/^[+-]?\.(inf|Inf|INF)$/, () => Infinity],
  [/^\.(nan|NaN|NAN)$/, () => NaN],
];
const NOTHING: Rule = [/^(~|null|Null|NULL|)$/, () => null];
const DECIMAL: Rule = [/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i, Number];

const RULES: Record<Dialect, Rule[]> = {
  native: [...SHARED, NOTHING, DECIMAL, [/^(0o[0-7]+|0x[\da-fA-F]+)$/, Number]],
  // What C's strtoll and strtod take.
  rcl: [
    ...SHARED,
    [/^$/, () => null],
    [/^[yn]$/i, (letter) => /y/i.test(letter)],
    [/^[+-]?0[0-7]+$/, octal],
    DECIMAL,
    [/^[+-]?0x([\da-f]+(\.[\da-f]*)?|\.[\da-f]+)(p[+-]?\d+)?$/i, hexFloat],
    [/^[+-]?inf(inity)?$/i, () => Infinity],
    [/^[+-]?nan(\(\w*\))?$/i, () => NaN],
  ],
  PyYAML: [
    ...SHARED,
    NOTHING,
    [/^[+-]?0[0-7_]+$/, (digits) => octal(digits.replaceAll('_', ''))],
    [/^[+-]?(0|[1-9][\d_]*|0b[01_]+|0x[\da-fA-F_]+)$/, plain],
    [/^([+-]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)([eE][+-]\d+)?$/, plain],
    [/^[+-]?([1-9][\d_]*(:[0-5]?\d)+|\d[\d_]*(:[0-5]?\d)+\.[\d_]*)$/, base60],
  ],
};

/** What the text means when it has neither quotes nor a tag. */
export function implicitValue(text: string, dialect: Dialect): Scalar {
  const rule = RULES[dialect].find(([pattern]) => pattern.test(text));
  if (!rule) return text;
  const value = rule[1](text.replace(/^[+-]/, ''));
  return text.startsWith('-') && typeof value === 'number' && value !== 0 ? -value : value;
}

export function valueOf(
  { text, style }: WrittenScalar,
  tag: string | undefined,
  dialect: Dialect,
): Scalar {
  if (/^!!(str|python\/(str|unicode))$/.test(tag ?? '')) return text;
  if (dialect === 'rcl' && style === 'block') {
    const number = implicitValue(text.trimStart(), dialect);
    return typeof number === 'number' ? number : (implicitValue(text, dialect) ?? '');
  }
  const isTyped = dialect !== 'rcl' && /^!!(int|float|bool|null)$/.test(tag ?? '');
  return style === 'plain' || isTyped ? implicitValue(text, dialect) : text;
}
