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

test('a latch that is set again outlives a reset of the earlier one, and leaves others alone', () => {
  const [a, b] = [replica(), replica()];
  a.set('estop', 'pressed');
  a.set('bumper', 'hit');
  b.merge(a.state());
  b.clear(({ source }) => source === 'estop');
  a.set('estop', 'pressed again');
  a.merge(b.state());
  expect(a.state().held).toMatchObject([{ text: 'hit' }, { text: 'pressed' }]);
});

test('a latch that is handed over has not ended', () => {
  const a = replica();
  a.set('estop', 'pressed');
  a.set('stop', 'called');
  const before = a.state();
  a.handOver(() => false);
  expect(a.state()).toBe(before);
  a.handOver(({ source }) => source === 'estop');
  expect(sources(a)).toEqual(['stop']);
  a.merge(before);
  expect(sources(a)).toEqual(['stop', 'estop']);
});

test('only the latest resets are remembered, each once', () => {
  const a = replica();
  for (let n = 0; n < 100; n++) a.set('stop', 'called');
  const before = a.state();
  a.merge(before);
  expect(a.state()).toBe(before);
  expect([before.cleared.length, before.cleared.at(-1)]).toEqual([32, `id${id - 1}`]);
});
