const WIDTH = 30;

/** A bar on a terminal, which goes when `share` reaches 1. */
export function showProgress(share: number): void {
  if (!process.stderr.isTTY) return;
  const bar = `[${'#'.repeat(Math.round(share * WIDTH)).padEnd(WIDTH)}] ${Math.round(share * 100)}%`;
  process.stderr.write(`\r\x1b[2K${share < 1 ? bar : ''}`);
}
