/** Milliseconds with about three digits: `0.4 ms`, `127 ms`, `1.52 s`, `15 s`. */
export function formatDuration(milliseconds: number): string {
  const size = Math.abs(milliseconds);
  if (size < 999.5) return `${Number(milliseconds.toFixed(size < 100 ? 1 : 0))} ms`;
  return `${Number((milliseconds / 1000).toFixed(size < 10_000 ? 2 : size < 100_000 ? 1 : 0))} s`;
}
