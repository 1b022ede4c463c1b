// As much of Vitest as test/interlock uses, on Mocha's globals.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { format } from 'node:util';

export const { expect } = await import(import.meta.resolve('vitest'));

let count = 0;

/** All tests are in one list, so that they can be put in any order. */
export const describe = (_name, body) => body();

/** Stryker picks tests by name, so each gets a number. */
export const test = (name, body) => globalThis.it(`${++count} ${name}`, () => body());

test.each = (cases) => (name, body) => {
  for (const each of cases) {
    const values = Array.isArray(each) ? each : [each];
    const shown = values.slice(0, name.match(/%[sdj]/g)?.length ?? 0);
    test(format(name, ...shown), () => body(...values));
  }
};

// Mutants come line by line, so the tests that killed the last ones run first.
const KILLERS = 'killers.txt';

globalThis.afterEach(function () {
  const { state, title } = this.currentTest;
  if (state === 'failed') appendFileSync(KILLERS, `${parseInt(title)}\n`);
});

globalThis.before(function () {
  const killers = existsSync(KILLERS) ? readFileSync(KILLERS, 'utf8').split('\n') : [];
  const lastKill = new Map(killers.map((number, index) => [parseInt(number), index]));
  const rankOf = ({ title }) => lastKill.get(parseInt(title)) ?? -1;
  this.test.parent.tests.sort((a, b) => rankOf(b) - rankOf(a));
});
