/** What copying from a web page or a word processor leaves behind, and no editor shows. */
const INVISIBLE = /(?![ \t\n])[\p{Zs}\p{Cf}]/u;

/** Says which invisible character the text holds, if any. */
export function invisibleIn(text: string): string | undefined {
  const code = INVISIBLE.exec(text)?.[0].codePointAt(0);
  if (code === undefined) return undefined;
  const number = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  const kind = code === 0xa0 || code === 0x202f ? 'a no-break space' : 'an invisible character';
  return `${kind} (${number}), as pasted text often has; type it again with ordinary spaces`;
}

export const withoutInvisibles = (text: string): string =>
  text.replace(new RegExp(INVISIBLE, 'gu'), '').trim();

function causeIn(line: string): string | undefined {
  if (/^\s*(```|~~~)/.test(line)) return 'this is a Markdown code fence; remove both fence lines';
  if (/^(<{7}|={7}|>{7})( |$)/.test(line)) return 'this marks a merge conflict; resolve it';
  if (/^ *\t[ \t]*[^\s#]/.test(line)) return 'this line is indented with a tab; use spaces';
  const invisible = invisibleIn(line.replace(/"[^"]*"|'[^']*'|(?<![^ \t])#.*/g, ''));
  return invisible && `this line has ${invisible}`;
}

/** A slip in the text that explains a syntax error better than the grammar does. */
export function causeOfSyntaxError(
  text: string,
  errorLine: number,
): { problem: string; line: number } | undefined {
  if (/^\s*<[?!a-z][^\n]*>/i.test(text)) return { problem: 'this file is XML', line: 1 };
  const lines = text.split('\n', errorLine);
  // A slip often shows only on the next line that has content.
  const previous = lines.slice(0, -1).findLastIndex((line) => !/^[ \t]*(#|$)/.test(line)) + 1;
  const fence = lines.findIndex((line) => /^(```|~~~)/.test(line)) + 1;
  for (const line of [fence, previous, errorLine]) {
    const problem = causeIn(lines[line - 1] ?? '');
    if (problem) return { problem, line };
  }
  return undefined;
}
