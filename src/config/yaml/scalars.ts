import type { Cursor } from './cursor.js';
import type { WrittenScalar } from './yamlNode.js';

const BLOCK_WORD = /(?:[^ \t\n:]|:(?=[^ \t\n]))+/y;
const FLOW_WORD = /(?:[^ \t\n:,[\]{}]|:(?=[^ \t\n,[\]{}]))+/y;
const PLAIN_START = /[^-?:,[\]{}#&*!|>'"%@` \t\n]|[-?:][^ \t\n]/y;
const QUOTED = /'(?:[^']|'')*'(?!')|"(?:[^"\\]|\\[^])*"/y;
const ESCAPE_OR_GAP =
  /\\\n[ \t\n]*|\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|.)|[ \t\n]+/g;
const ESCAPES = new Map(
  [...`0abt\tnvfre "'/\\N_LP`].map((letter, index) => [
    letter,
    `\0\x07\b\t\t\n\v\f\r\x1b "'/\\\x85\xa0\u2028\u2029`.charAt(index),
  ]),
);

const breaksIn = (gap: string): string => gap.replace(/[^\n]/g, '');

/** One line end joins two lines, and each blank line between them stays a line end. */
function fold(gap: string, joint: string): string {
  return gap.includes('\n') ? breaksIn(gap).slice(1) || joint : gap;
}

function written(style: WrittenScalar['style'], join: (joint: string) => string): WrittenScalar {
  return { style, text: join(' '), unfolded: join('\n') };
}

/**
 * Reads a scalar without quotes, if one starts here. It goes on over the lines that are indented
 * beyond `indent`.
 */
export function readPlain(
  cursor: Cursor,
  indent: number,
  isInBrackets = false,
): WrittenScalar | undefined {
  const word = isInBrackets ? FLOW_WORD : BLOCK_WORD;
  let source = cursor.sees(PLAIN_START) ? cursor.take(word) : undefined;
  if (source === undefined) return undefined;
  for (;;) {
    const { place } = cursor;
    const gap = cursor.take(/[ \t\n]+/y);
    const isOutside = cursor.line > place.line && (cursor.column <= indent || cursor.endsDocument);
    const more = gap && !isOutside && cursor.next !== '#' ? cursor.take(word) : undefined;
    if (more === undefined) {
      cursor.place = place;
      break;
    }
    source += gap + more;
  }
  const whole = source;
  return {
    ...written('plain', (joint) => whole.replace(/[ \t\n]+/g, (gap) => fold(gap, joint))),
    comment: cursor.peek(/[ \t]+#.*/y),
    isInBrackets,
  };
}

/** Reads a scalar in quotes, if one starts here. Its further lines may have any indentation. */
export function readQuoted(cursor: Cursor): WrittenScalar | undefined {
  const { next: quote, line } = cursor;
  if (quote !== '"' && quote !== "'") return undefined;
  const body = cursor.take(QUOTED)?.slice(1, -1);
  if (body === undefined) cursor.fail(`the ${quote} that opens here is never closed`);

  function unescape(part: string, joint: string): string {
    if (!part.startsWith('\\')) return fold(part, joint);
    if (part[1] === '\n') return breaksIn(part).slice(1);
    if (part.length > 2) return String.fromCodePoint(parseInt(part.slice(2), 16));
    const problem = `${part} means nothing between double quotes; use single ones`;
    return ESCAPES.get(part.charAt(1)) ?? cursor.fail(problem, line);
  }
  return written('quoted', (joint) =>
    quote === '"'
      ? body.replace(ESCAPE_OR_GAP, (part) => unescape(part, joint))
      : body.replace(/[ \t\n]+/g, (gap) => fold(gap, joint)).replaceAll("''", "'"),
  );
}

/** Reads a scalar that starts with `|` or `>`, in a collection that is indented by `indent`. */
export function readBlock(cursor: Cursor, indent: number): WrittenScalar {
  const header = cursor.take(/[|>](?:[+-][1-9]?|[1-9][+-]?)?/y) ?? '';
  if (cursor.take(/[ \t]*(?:#[^\n]*)?(?:\n|$)/y) === undefined) {
    cursor.fail(`a value that starts with ${header.charAt(0)} needs quotes`);
  }
  const stated = Number(header.replace(/\D/g, ''));
  const opening = (cursor.peek(/[ \n]*/y) ?? '').split('\n');
  const margin = stated
    ? Math.max(0, indent) + stated
    : opening.reduce((most, spaces) => Math.max(most, spaces.length), Math.max(1, indent + 1));
  const blankLines = new RegExp(`(?: {0,${margin}}\n)*`, 'y');
  const contentLine = new RegExp(` {${margin}}[^\n]+`, 'y');

  const lines: { gap: string; text: string }[] = [];
  let gap = breaksIn(cursor.take(blankLines) ?? '');
  for (let line; (line = cursor.take(contentLine)); gap = breaksIn(cursor.take(blankLines) ?? '')) {
    lines.push({ gap, text: line.slice(margin) });
  }
  let ending = lines.length > 0 ? gap.slice(0, 1) : '';
  if (header.includes('+')) ending = gap;
  if (header.includes('-')) ending = '';

  const folds = (index: number): boolean =>
    header.startsWith('>') && /^[^ \t]/.test(lines[index]?.text ?? '');
  return written('block', (joint) => {
    const joined = lines.map(
      (line, at) => (folds(at - 1) && folds(at) ? fold(line.gap, joint) : line.gap) + line.text,
    );
    return joined.join('') + ending;
  });
}
