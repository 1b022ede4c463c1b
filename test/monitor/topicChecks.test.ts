import { expect, test } from 'vitest';
import { createRig, expectTimeline } from './rig.js';

const topic = { type: 'topic', topic: 'scan' };

test('a topic is stale once it has been silent for its timeout', () => {
  const rig = createRig({ ...topic, timeout: 0.25 });
  expectTimeline(
    rig,
    `
    input      -000--0-----00
    levels     S........SSS..
    events     -!-------!--!-
  `,
  );
});

test('a topic that never appears is a fault, whatever the check', () => {
  const rig = createRig({ ...topic, grace: 0.3 });
  expectTimeline(
    rig,
    `
    input      xxxxxx
    levels     SSSSSS
    safety     ______
    reactions  ---!--
  `,
  );
});

test('with no limit, one message is enough while its publisher stays', () => {
  const rig = createRig(topic);
  expectTimeline(
    rig,
    `
    input      --0------xx
    levels     SS.......SS
  `,
  );
});

test('a rate is judged once its window is full, and falls as messages thin out', () => {
  const rig = createRig({ ...topic, rate: 10, margin: 0.3, window: 0.6 });
  expectTimeline(
    rig,
    `
    input      000000000-0-0-0-0-000000
    levels     SSSSSS......EEEEEEEEE...
  `,
  );
});

test('a fast topic meets a slow floor before the window is full', () => {
  expect(createRig({ ...topic, rate: 0.2 }).play('00000').levels).toBe('SSS..');
});

test('a rate that is off by more than the tolerance is a warning', () => {
  const rig = createRig({ ...topic, rate: 8, tolerance: 0.01, window: 0.3 });
  expectTimeline(
    rig,
    `
    input      000000
    levels     SS.www
    safety     __^^^^
  `,
  );
});

test('any message on a quiet topic is a fault, and no publisher is one without a reaction', () => {
  const rig = createRig({ type: 'quiet', topic: 'bump', clear_after: 0.25, grace: 0 });
  expectTimeline(
    rig,
    `
    input      xx--0-----
    levels     SS..EEE...
    reactions  ----!-----
  `,
  );
});

test('missed leases warn until there are too many, and any beat resets the count', () => {
  const rig = createRig({ type: 'heartbeat', topic: 'beat', lease: 0.15, max_missed: 3 });
  expectTimeline(
    rig,
    `
    input      00---0------0x
    levels     ...ww..wwwSS.S
  `,
  );
});

test('a heartbeat with no lease, given or offered, is an error', () => {
  const rig = createRig({ type: 'heartbeat', topic: 'beat' });
  expectTimeline(
    rig,
    `
    input      00
    levels     EE
  `,
  );
});

test('link quality is the share of beats that arrive', () => {
  const rig = createRig({ type: 'link', topic: 'peer', rate: 10, window: 0.5, grace: 0 });
  expectTimeline(
    rig,
    `
    input      00000-0--0-------
    levels     EEw....wEEEEEEESS
  `,
  );
});

test('a stamp that is old, or in the future, is an error', () => {
  const rig = createRig({ ...topic, max_stamp_age: 1 });
  const levelAt = (stampLag) => (Object.assign(rig.world, { stampLag }), rig.play('0').levels);
  expect([900, 1100, -1100, 0].map(levelAt)).toEqual(['.', 'E', 'E', '.']);
});

test('watching silence, rate and stamps decodes no message', () => {
  const rig = createRig({ ...topic, timeout: 1, rate: 10, max_stamp_age: 1 });
  expect(rig.play('0'.repeat(50)).levels.at(-1)).toBe('.');
  expect(rig.world.decoded).toBe(0);
});

test('a backlog makes neither a timeout nor a rate good', () => {
  for (const limit of [{ timeout: 0.5 }, { rate: 10, window: 1 }]) {
    const rig = createRig({ ...topic, ...limit });
    rig.play('0'.repeat(20));
    const frozenAt = rig.world.now;
    rig.world.now += 2000;
    for (let count = 0; count < 20; count++) rig.send(0, frozenAt);
    expect(rig.play('-').levels).toBe('S');
  }
});

test('with only a limit on stamps, the last stamp goes on ageing', () => {
  const rig = createRig({ ...topic, max_stamp_age: 0.5 });
  rig.world.stampLag = 150;
  expectTimeline(
    rig,
    `
    input      00-----0
    levels     .....SS.
  `,
  );
});

const odometry = { ...topic, timeout: 0.25, while_commanded: 'commands', grace: 0 };

test.each([
  [
    'may be silent at rest',
    `input     ----0000-------00---
     commands  --0111110------10---
     levels    ....................`,
  ],
  [
    'that never comes is a fault, which the stop does not clear',
    `input     ------------0---
     commands  --111100--------
     levels    .....SSSSSSS....`,
  ],
  [
    'that dies is a fault',
    `input     0000-----
     commands  111111111
     levels    ......SSS`,
  ],
  [
    'cannot be outrun in short bursts',
    `input     ----------
     commands  10-10-10--
     levels    .......SSS`,
  ],
  [
    'that has no publisher is a fault at rest too',
    `input     --xx
     commands  ----
     levels    ..SS`,
  ],
  [
    'is always judged while the commands cannot be heard',
    `input     0-----
     commands  xxxxx-
     levels    ...SS.`,
  ],
])('odometry %s', (_title, timeline) => {
  const rig = createRig(odometry);
  expectTimeline(rig, timeline);
});

test('odometry that has flowed at rest must go on flowing at rest', () => {
  const rig = createRig(odometry);
  rig.play('0'.repeat(60));
  expect(rig.play('---').levels).toBe('..S');
});
