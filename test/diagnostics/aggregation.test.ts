import { expect, test } from 'vitest';
import { aggregatorSchema, createAggregator } from '../../src/monitor/diagnostics/index.js';

const [OK, WARN, ERROR, STALE] = [0, 1, 2, 3];
const status = (name, level = OK) => ({
  name,
  level,
  message: 'said',
  hardware_id: '',
  values: [],
});
const generic = (path, keys) => ({ type: 'generic', path, ...keys });
const aggregatorOf = (analyzers, root = {}) =>
  createAggregator(aggregatorSchema.parse({ analyzers, ...root }));
const levels = (aggregator, now) =>
  Object.fromEntries(aggregator.report(now).tree.map(({ name, level }) => [name, level]));

test('a status goes to every analyzer that matches, and levels roll up through groups', () => {
  const wheels = generic('Wheels', { regex: ['wheel/(left|right)'] });
  const aggregator = aggregatorOf(
    [{ type: 'group', path: 'Base', analyzers: [wheels] }, generic('Left', { contains: ['left'] })],
    { path: 'Robot' },
  );
  aggregator.update(
    [status('wheel/left'), status('wheel/right', WARN), status('wheel/rightmost')],
    0,
  );
  expect(levels(aggregator, 0)).toEqual({
    '/Robot': WARN,
    '/Robot/Base': WARN,
    '/Robot/Base/Wheels': WARN,
    '/Robot/Base/Wheels/wheel left': OK,
    '/Robot/Base/Wheels/wheel right': WARN,
    '/Robot/Left': OK,
    '/Robot/Left/wheel left': OK,
    '/Robot/Other': OK,
    '/Robot/Other/wheel rightmost': OK,
  });
  expect(aggregator.report(0).tree[0].values).toEqual([
    { key: 'Base', value: 'Warning' },
    { key: 'Left', value: 'OK' },
  ]);
  expect(aggregator.report(0).toplevel).toMatchObject({ name: 'toplevel_state', level: WARN });
});

test('one stale item is an error, and the branch is stale only when all are', () => {
  const aggregator = aggregatorOf([generic('A', { startswith: ['a'], timeout: 2 })]);
  expect(levels(aggregator, 0)).toEqual({ '/A': STALE });
  aggregator.update([status('a1')], 0);
  aggregator.update([status('a2')], 1000);
  expect([2000, 2001, 3001].map((now) => aggregator.report(now).toplevel.level)).toEqual([
    OK,
    ERROR,
    STALE,
  ]);
});

test('a timeout of zero keeps an item fresh', () => {
  const aggregator = aggregatorOf([generic('A', { name: ['a'], timeout: 0 })]);
  aggregator.update([status('a')], 0);
  expect(levels(aggregator, 1e9)['/A']).toBe(OK);
});

test('an expected name matches by itself, and is missing again once discarded', () => {
  const aggregator = aggregatorOf([generic('A', { expected: ['a'], discard_stale: true })]);
  const missing = { name: '/A/a', level: STALE, message: 'Missing' };
  expect(aggregator.report(0).tree[1]).toMatchObject(missing);
  aggregator.update([status('a')], 0);
  expect(levels(aggregator, 0)).toEqual({ '/A': OK, '/A/a': OK });
  expect(aggregator.report(5001).tree).toMatchObject([{ level: STALE }, missing]);
});

test('an analyzer may be empty if it discards stale items or expects none', () => {
  const aggregator = aggregatorOf([
    generic('A', { name: ['a'], discard_stale: true }),
    generic('B', { name: ['b'], num_items: 0 }),
  ]);
  aggregator.update([status('a', ERROR)], 0);
  expect(levels(aggregator, 5001)).toEqual({ '/A': OK, '/B': OK });
});

test('a prefix is removed with its colon and spaces', () => {
  const aggregator = aggregatorOf([generic('Laser', { find_and_remove_prefix: ['front/laser'] })]);
  aggregator.update([status('front/laser:  Frequency')], 0);
  expect(levels(aggregator, 0)).toEqual({ '/Laser': OK, '/Laser/Frequency': OK });
});

test('a wrong number of items is an error that gives both counts', () => {
  const aggregator = aggregatorOf([generic('A', { startswith: ['a'], num_items: 2 })]);
  aggregator.update([status('a1')], 0);
  expect(aggregator.report(0).tree[0]).toMatchObject({
    level: ERROR,
    message: 'Expected 2, found 1',
  });
});

test('discarded statuses appear nowhere, and unmatched ones only for five seconds', () => {
  const aggregator = aggregatorOf([{ type: 'discard', name: ['noise'] }], {
    other_as_errors: true,
  });
  aggregator.update([status('noise', ERROR), status('stray')], 0);
  expect(levels(aggregator, 5000)).toEqual({ '/Other': ERROR, '/Other/stray': OK });
  expect(aggregator.report(5001)).toMatchObject({ tree: [], toplevel: { level: ERROR } });
});

test('an unknown level counts as an error', () => {
  const aggregator = aggregatorOf([]);
  aggregator.update([status('a', 9)], 0);
  expect(levels(aggregator, 0)['/Other/a']).toBe(ERROR);
});

test('with critical, only a new error is announced at once', () => {
  const aggregator = aggregatorOf([], { critical: true });
  expect(aggregator.update([status('a', WARN)], 0)).toBeUndefined();
  expect(aggregator.update([status('a', ERROR)], 1)?.name).toBe('toplevel_state_critical');
  expect(aggregator.update([status('a', ERROR)], 2)).toBeUndefined();
  expect(aggregatorOf([]).update([status('a', ERROR)], 0)).toBeUndefined();
});

test('endless new names are capped, and the cap is an error', () => {
  const aggregator = aggregatorOf([generic('A', { startswith: ['a'] })]);
  aggregator.update(
    Array.from({ length: 5000 }, (_, index) => status(`a${index}`)),
    0,
  );
  const { tree, toplevel } = aggregator.report(0);
  expect([tree.length, toplevel.level]).toEqual([2001, ERROR]);
});

test('an analyzer that can match nothing, or has a bad pattern, is refused', () => {
  expect(() => aggregatorOf([generic('A', {})])).toThrow('needs one of');
  expect(() => aggregatorOf([generic('A', { regex: ['('] })])).toThrow('not a regular expression');
});
