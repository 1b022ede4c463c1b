import { ExpressionError } from './errors.js';
import { LIMITS } from './limits.js';
import type { Literal } from './syntax.js';

export type Token = { text: string; start: number; end: number } & (
  { type: 'literal'; value: Literal } | { type: 'name' | 'symbol' | 'end' }
);

const DIGITS = String.raw`\d(?:_?\d)*`;
const TOKEN = new RegExp(
  [
    String.raw`(?<blank>[ \t\r\n]+|#[^\n]*)`,
    String.raw`(?<prefix>[a-z]{0,2})(?<string>'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")`,
    String.raw`(?<number>0x(?:_?[\da-f])+|0o(?:_?[0-7])+|0b(?:_?[01])+|` +
      String.raw`(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[+-]?${DIGITS})?)`,
    String.raw`(?<word>[a-z_]\w*)`,
    String.raw`\*\*|//|<<|>>|[<>=!]=|[-+*/%&|^~<>=()[\]{},:.]`,
  ].join('|'),
  'iy',
);

const CONSTANTS = new Map<string, Literal>([
  ['True', true],
  ['False', false],
  ['None', null],
]);
const KEYWORDS = new Set(
  `and as assert async await break class continue def del elif else except finally for from global
   if import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);
const ESCAPES = new Map([...`\\'"abfnrtv`].map((key, i) => [key, `\\'"\x07\b\f\n\r\t\v`[i]]));

function readNumber(text: string, start: number): bigint | number {
  const digits = text.replaceAll('_', '');
  if (/^0+[1-9]\d*$/.test(digits)) {
    throw new ExpressionError(`an integer cannot start with a zero: ${text}`, start);
  }
  return /^(0[xob].*|\d+)$/i.test(digits) ? BigInt(digits) : Number(digits);
}

function unescape(body: string, start: number): string {
  const escape = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U000[\da-fA-F]{5}|[0-7]{1,3}|.)/g;
  return body.replace(escape, (whole, code: string) => {
    if (/^[0-7]/.test(code)) return String.fromCodePoint(parseInt(code, 8));
    if (code.length > 1) return String.fromCodePoint(parseInt(code.slice(1), 16));
    if ('xuUN'.includes(code)) throw new ExpressionError(`unsupported escape ${whole}`, start);
    return ESCAPES.get(code) ?? whole;
  });
}

function readString(prefix: string, quoted: string, start: number): string | bigint {
  const body = quoted.slice(1, -1);
  if (prefix === 'r') return body;
  const text = unescape(body, start);
  if (prefix === '' || prefix === 'u') return text;
  // rclpy shows a `byte` field, such as a diagnostic level, as b'\x02'. Here it is a number.
  if (prefix === 'b' && text.length === 1) return BigInt(text.charCodeAt(0));
  throw new ExpressionError(`${prefix}'...' strings are not supported`, start);
}

function classify(match: RegExpExecArray): Token {
  const { prefix = '', string, number, word } = match.groups ?? {};
  const [text] = match;
  const start = match.index;
  const span = { text, start, end: start + text.length };
  const literal = (value: Literal): Token => ({ ...span, type: 'literal', value });
  if (string) return literal(readString(prefix.toLowerCase(), string, start));
  if (number) return literal(readNumber(number, start));
  const constant = CONSTANTS.get(text);
  if (constant !== undefined) return literal(constant);
  return { ...span, type: word && !KEYWORDS.has(word) ? 'name' : 'symbol' };
}

function aboutCharacter(character: string): string {
  if (`'"`.includes(character)) return 'the string has no closing quote';
  if (character === '!') return 'Python has no "!"; write `not`';
  if (/[\u2018-\u201e]/.test(character)) return `${character} is a typographic quote; write '`;
  if (!/[\p{Z}\p{C}]/u.test(character)) return `unexpected character "${character}"`;
  const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  const kind = /[\xa0\u202f]/.test(character) ? 'a no-break space' : 'an invisible character';
  return `${kind} (U+${code}); type it again with ordinary spaces`;
}

/** Splits Python text into tokens. Keywords count as symbols. */
export function tokenize(source: string): Token[] {
  if (source.length > LIMITS.sourceLength) {
    throw new ExpressionError(`the expression is longer than ${LIMITS.sourceLength} characters`);
  }
  const tokens: Token[] = [];
  for (let offset = 0; offset < source.length; offset = TOKEN.lastIndex) {
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(source);
    if (!match) {
      throw new ExpressionError(
        aboutCharacter(String.fromCodePoint(source.codePointAt(offset)!)),
        offset,
      );
    }
    if (!match.groups?.blank) tokens.push(classify(match));
  }
  return tokens;
}
