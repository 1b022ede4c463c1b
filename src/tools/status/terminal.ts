/** Indented lines with their columns aligned. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  return rows.map((row) =>
    `  ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ')}`.trimEnd(),
  );
}

/** A table under its title, or nothing if it has no rows. */
export const section = (title: string, rows: string[][]): string[] =>
  rows.length > 0 ? ['', title, ...table(rows)] : [];

/** Joins lines. Their text comes from topics and files, so it may not steer the terminal. */
export function printable(lines: readonly string[]): string {
  return lines.map((line) => line.replace(/\p{Cc}/gu, '\uFFFD')).join('\n');
}
