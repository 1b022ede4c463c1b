import { expect, test } from 'vitest';
import { createRig, expectTimeline } from './rig.js';

const high = { type: 'expression', topic: 'level', fault_when: 'msg.data > 5' };
const alive = { type: 'topic', topic: 'scan', timeout: 0.15 };

test('a heartbeat falls at once and rises after unbroken health', () => {
  const rig = createRig(high, { riseAfter: 300 });
  expectTimeline(
    rig,
    `
    input      00000900900000
    safety     ___^^_______^^
  `,
  );
});

test.each([
  ['critical', '_', '_'],
  ['safety', '_', '^'],
  ['warning', '^', '_'],
  ['info', '^', '^'],
])('a fault of severity %s leaves safety %s and warning %s', (severity, safety, warning) => {
  expect(createRig({ ...high, severity }).play('9')).toMatchObject({ safety, warning });
});

test('start-up grace holds back reactions and latches, but never raises a heartbeat', () => {
  const rig = createRig({ ...alive, grace: 1, latch: true });
  expectTimeline(
    rig,
    `
    input      ----00---00
    levels     SSSS...SSSS
    safety     ____^^^____
    reactions  -------!---
  `,
  );
});

test('a source that is slow to appear latches nothing', () => {
  const rig = createRig({ ...alive, grace: 0.2, latch: true });
  expectTimeline(
    rig,
    `
    input      -----00--00
    levels     SSSSS...SSS
  `,
  );
});

test('a check limited to navigation waits for its source after each start, and applies with no controller', () => {
  const rig = createRig({ ...alive, only_while_navigating: true });
  expectTimeline(
    rig,
    `
    input      ----00-------0---
    navigation SSAAAAASSSAAAS???
    levels     ..ww......wwS..SS
    safety     ^^^^^^^^^^^^_^^__
  `,
  );
});

test('a duty cycle rests only while healthy', () => {
  const rig = createRig({ ...alive, grace: 0.2, duty_cycle: { watch: 0.3, rest: 0.4 } });
  expectTimeline(
    rig,
    `
    input      0000----------00----
    levels     ........wSSSSS.....w
  `,
  );
});

test('a reaction runs once for each fault', () => {
  const rig = createRig(high);
  expectTimeline(
    rig,
    `
    input      09990099
    reactions  -!----!-
  `,
  );
});

test('a reaction is not armed again before its time', () => {
  const rig = createRig(high, { reaction: { rearm: 0.6 } });
  expectTimeline(
    rig,
    `
    input      9090099900
    reactions  !-----!---
  `,
  );
});

test('a repeated reaction stops at its attempt limit', () => {
  const rig = createRig(high, { reaction: { repeat: true, rearm: 0.2, max_attempts: 3 } });
  expectTimeline(
    rig,
    `
    input      9999999909
    reactions  !-!-!-----
  `,
  );
});

test('a reaction can be limited to start-up', () => {
  const rig = createRig(high, { reaction: { repeat: true, only_while_starting: true } });
  expectTimeline(
    rig,
    `
    input      99099
    reactions  !!---
  `,
  );
});

test('a reaction can choose its checks by tag', () => {
  const rig = createRig({ ...high, tags: ['a'] }, { reaction: { checks: [], tags: ['a'] } });
  expectTimeline(
    rig,
    `
    input      09
    reactions  -!
  `,
  );
});

test('acknowledging clears a latch only when the fault is over, and gives back the attempts', () => {
  const rig = createRig({ ...high, latch: true }, { reaction: { repeat: true, max_attempts: 1 } });
  expect(rig.play('099')).toMatchObject({ levels: '.EE', reactions: '-!-' });
  rig.engine.acknowledge();
  expect(rig.play('900')).toMatchObject({ levels: 'EEE', reactions: '!--' });
  rig.engine.acknowledge();
  expect(rig.play('0').levels).toBe('.');
});

test('an override skips the wait, but not a fault', () => {
  const rig = createRig(high, { isAutomatic: false });
  const { safety } = rig.engine.heartbeats;
  expect(rig.play('000').safety).toBe('___');
  expect(safety.override(true)).toBe(true);
  expect(rig.play('09').safety).toBe('^_');
  expect(safety.override(true)).toBe(false);
  expect(rig.play('00').safety).toBe('__');
});

test('an override to false starts the wait again', () => {
  const rig = createRig(high, { riseAfter: 200 });
  rig.play('0000');
  rig.engine.heartbeats.safety.override(false);
  expect(rig.play('000').safety).toBe('__^');
});

test('a pause drops the heartbeats and holds back reactions until it is over', () => {
  const rig = createRig(high);
  rig.engine.isPaused = true;
  expect(rig.play('00')).toMatchObject({ safety: '__', warning: '__' });
  expect(rig.engine.heartbeats.safety.override(true)).toBe(false);
  expect(rig.play('9')).toMatchObject({ levels: 'E', reactions: '-' });
  rig.engine.isPaused = false;
  expect(rig.play('9').reactions).toBe('!');
});

test('a check can publish its own Bool, with its own wait, and leave the heartbeats alone', () => {
  const publish = { topic: 'level_ok', clear_time: 0.2 };
  const rig = createRig({ ...high, severity: 'info', publish }, { riseAfter: 500 });
  expectTimeline(
    rig,
    `
    input      -0000009090000
    own        ___^^^^_____^^
    safety     _____^^^^^^^^^
  `,
  );
  rig.engine.isPaused = true;
  expect(rig.play('0').own).toBe('_');
});

test('one check can warn at one limit and be a fault at another', () => {
  expectTimeline(
    createRig({ ...high, warn: { healthy_while: 'msg.data < 3' } }),
    `
    input      0349940
    levels     .wwEEw.
    safety     ^^^__^^
    reactions  ---!---
  `,
  );
  expectTimeline(
    createRig({ ...alive, timeout: 0.35, warn: { timeout: 0.15 } }),
    `
    input      0----0
    levels     ..wwS.
  `,
  );
});

test('a heartbeat names its causes, first cause first, until it has risen again', () => {
  const others = [{ name: 'other', ...high, topic: 'other' }];
  const rig = createRig({ ...alive, timeout: 0.25 }, { others, riseAfter: 300 });
  const { safety } = rig.engine.heartbeats;
  const causes = () => safety.causes.map((it) => [it.check, it.code, it.measured, it.isLive]);
  rig.play('0');
  expect(causes()).toEqual([['other', 'never_heard', '', true]]);
  rig.publish('other', { data: 0 });
  rig.play('0');
  expect(causes()).toEqual([['monitor', 'starting', '', true]]);
  rig.play('000');
  expect([safety.value, causes()]).toEqual([true, []]);

  rig.publish('other', { data: 9 });
  rig.play('------');
  rig.publish('other', { data: 0 });
  rig.play('-');
  expect(causes()).toEqual([
    ['other', 'bad_value', 'msg.data is 9', false],
    ['it', 'silent', '0.30 s', true],
  ]);
  rig.play('0000');
  expect([safety.value, causes()]).toEqual([true, []]);

  safety.override(false);
  rig.engine.isPaused = true;
  rig.play('0');
  expect(safety.causes.map(({ code }) => code)).toEqual(['overridden', 'monitor_paused']);
});

test('a check that throws is a fault', () => {
  const rig = createRig(alive);
  rig.engine.checks[0].probe.read = () => JSON.parse('{');
  expect(rig.play('0')).toMatchObject({ levels: 'E', safety: '_' });
});
