/** Without the noise of binary fractions: 0.1 + 0.2 reads 0.3. */
export const number = (value: number): string => String(Number(value.toPrecision(6)));

export const seconds = (value: number): string => `${number(value)} s`;

export const count = (total: number, noun: string): string =>
  `${total} ${noun}${total === 1 ? '' : 's'}`;

/** Joins the parts that apply. */
export function clauses(separator: string, ...parts: (string | false | 0 | undefined)[]): string {
  return parts.filter(Boolean).join(separator);
}
