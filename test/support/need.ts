import type { TestContext } from 'vitest';

/** Skips a test that this machine is not equipped for. CI must run it, so there it fails. */
export function need({ skip }: Pick<TestContext, 'skip'>, isPresent: unknown, what: string): void {
  if (isPresent) return;
  if (process.env.CI === 'true') throw new Error(`CI skips no test, and this one needs ${what}`);
  skip(`needs ${what}`);
}
