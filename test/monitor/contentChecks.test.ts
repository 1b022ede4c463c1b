import { expect, test } from 'vitest';
import { createRig, expectTimeline } from './rig.js';

const high = { type: 'expression', topic: 'level', fault_when: 'msg.data > 5' };
const statistic = { type: 'statistic', topic: 'level', value: 'msg.data', window: 0.3 };

test('fault_when is a fault while true, with no grace', () => {
  const rig = createRig(high);
  expectTimeline(
    rig,
    `
    input      -0099-00x
    levels     S..EEE..S
    reactions  ---!----!
  `,
  );
});

test('healthy_while is a fault while false', () => {
  const rig = createRig({ type: 'expression', topic: 'level', healthy_while: 'msg.data > 5' });
  expectTimeline(
    rig,
    `
    input      9900
    levels     ..EE
  `,
  );
});

test('a fault must last for the hold time', () => {
  const rig = createRig({ ...high, hold: 0.3 });
  expectTimeline(
    rig,
    `
    input      0999099999-0
    levels     .www.wwwEEE.
    safety     ^^^^^^^^___^
  `,
  );
});

test('the hold time does not let a source start out faulty', () => {
  const rig = createRig({ ...high, hold: 0.3, grace: 0 });
  expectTimeline(
    rig,
    `
    input      99999
    levels     SSSEE
    reactions  ---!-
  `,
  );
});

test('silence is stale, and the hold time does not excuse the fault after it', () => {
  const rig = createRig({ ...high, timeout: 0.15, hold: 0.2 });
  expectTimeline(
    rig,
    `
    input      0---999
    levels     ..SSSSE
  `,
  );
});

test('on an event topic, silence ends a pending hold but not a standing fault', () => {
  const rig = createRig({ ...high, if_silent: 'ok', timeout: 0.15, hold: 0.3 });
  expectTimeline(
    rig,
    `
    input      --9----9999----0
    levels     ..ww...wwwEEEEE.
  `,
  );
});

test('an event topic with no publisher is a fault that starts no reaction', () => {
  const rig = createRig({ ...high, if_silent: 'ok', grace: 0 });
  expectTimeline(
    rig,
    `
    input      xx--9
    levels     SS..E
    reactions  ----!
  `,
  );
});

test('an expression that cannot be evaluated is a fault', () => {
  const rig = createRig({ ...high, fault_when: '1 / msg.data > 5' });
  expectTimeline(
    rig,
    `
    input      101
    levels     .E.
  `,
  );
});

test('every judges the first message and then each Nth', () => {
  const rig = createRig({ ...high, every: 3 });
  expectTimeline(
    rig,
    `
    input      0999000
    levels     ...EEE.
  `,
  );
});

test('max_rate delays a last message but does not lose it', () => {
  const rig = createRig({ ...high, max_rate: 4 });
  expectTimeline(
    rig,
    `
    input      09---
    levels     ...EE
  `,
  );
});

test('a mean is judged over its window', () => {
  const rig = createRig({ ...statistic, min_mean: 2, max_mean: 5 });
  expectTimeline(
    rig,
    `
    input      3333393399990000
    levels     SSS.....EEEEE..E
  `,
  );
});

test('spread shows a noisy value whose mean is fine', () => {
  const rig = createRig({ ...statistic, max_spread: 2 });
  expectTimeline(
    rig,
    `
    input      555551919
    levels     SSS...EEE
  `,
  );
});

test('a fault between two ticks is not lost', () => {
  const rig = createRig(high);
  rig.send(9);
  rig.send(0);
  expect(rig.play('--').levels).toBe('E.');
});

test('a value that is not a number is a fault, and does not spoil the window', () => {
  const rig = createRig({ ...statistic, max_mean: 5 });
  rig.play('1111');
  rig.send(NaN);
  expect(rig.play('-1').levels).toBe('E.');
});

test('a NaN that decides is a fault, unless the file says to compare it', () => {
  for (const [if_nan, level] of [
    [undefined, 'E'],
    ['compare', '.'],
  ]) {
    const rig = createRig({ ...high, if_nan });
    rig.send(NaN);
    expect(rig.play('-').levels).toBe(level);
  }
});
