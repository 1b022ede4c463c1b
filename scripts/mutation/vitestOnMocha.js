// As much of Vitest as test/interlock uses, on Mocha's globals.
import { format } from 'node:util';

export const { expect } = await import(import.meta.resolve('vitest'));
export const { describe } = globalThis;

let count = 0;

/** Stryker picks tests by name, so each gets a number. */
export const test = (name, body) => globalThis.it(`${++count} ${name}`, () => body());

test.each = (cases) => (name, body) => {
  for (const each of cases) {
    const values = Array.isArray(each) ? each : [each];
    const shown = values.slice(0, name.match(/%[sdj]/g)?.length ?? 0);
    test(format(name, ...shown), () => body(...values));
  }
};
