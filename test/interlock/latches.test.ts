import { expect, test } from 'vitest';
import { createLatches } from '../../src/interlock/latches.js';

let id = 0;
const replica = () => createLatches(() => `id${++id}`);
const sources = (latches) => latches.state().held.map(({ source }) => source);

test('a latch and its reset both spread, and an old copy does not bring it back', () => {
  const [a, b] = [replica(), replica()];
  a.set('estop', 'pressed');
  const old = a.state();
  b.merge(old);
  expect(sources(b)).toEqual(['estop']);
  b.clear(() => true);
  b.merge(old);
  a.merge(b.state());
  expect([sources(a), sources(b)]).toEqual([[], []]);
});

test('a latch that a reset did not know of survives it', () => {
  const [a, b] = [replica(), replica()];
  a.set('estop', 'pressed');
  b.set('estop', 'pressed again, beyond a partition');
  a.clear(() => true);
  b.merge(a.state());
  a.merge(b.state());
  expect([sources(a), sources(b)]).toEqual([['estop'], ['estop']]);
});

test('hearing nothing new changes nothing, so nothing is written to disk', () => {
  const a = replica();
  a.set('stop', 'called');
  const before = a.state();
  a.merge(before);
  expect(a.state()).toBe(before);
});
