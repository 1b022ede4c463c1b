import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createLatchKeeper } from '../../src/monitor/latchKeeper.js';
import { createRig } from './rig.js';

const estop = { type: 'expression', topic: 'estop', fault_when: 'msg.data > 5', latch: true };

function newPath() {
  const folder = mkdtempSync(join(tmpdir(), 'latches-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, 'latches.json');
}

/** One life of a monitor. Returns its last reading, and what it logged. */
async function live(path, check, input, { acknowledges = false, navigation = '' } = {}) {
  const errors = [];
  const keeper = createLatchKeeper(path, { error: (text) => errors.push(text) });
  const rig = createRig(check);
  keeper.restore(rig.it);
  if (acknowledges) {
    rig.engine.acknowledge();
    keeper.forgetUnclaimed();
  }
  if (typeof input === 'string') rig.play(input, navigation);
  else input(rig);
  keeper.update(rig.engine.checks, rig.world.now);
  await keeper.flush();
  return { ...rig.it.reading, errors };
}

test.each([
  ['a latch', estop, '090', '0', /data is above 5/],
  ['a message on a quiet topic', { type: 'quiet', topic: 'bumper' }, '-0-', '-', /a message came/],
  ['an expired watchdog', { type: 'watchdog', timeout: 0.15 }, '0---', '0', /was not fed/],
])(
  '%s outlives any number of restarts, until it is cleared',
  async (_title, check, fault, calm, why) => {
    const path = newPath();
    await live(path, check, fault);
    for (let restart = 0; restart < 2; restart++) {
      const reading = await live(path, check, calm);
      expect(reading).toMatchObject({ level: 'ERROR', reason: expect.stringMatching(why) });
    }
    await live(path, check, calm, { acknowledges: true });
    expect(await live(path, check, calm)).toMatchObject({ level: 'OK' });
  },
);

test.each([
  ['its source', '0', {}],
  ['an acknowledgement', '-', { acknowledges: true }],
])('a fault that waits for evidence outlives restarts, until %s', async (_title, input, how) => {
  const path = newPath();
  const costmap = { type: 'topic', topic: 'it', timeout: 0.15, only_while_navigating: true };
  await live(path, costmap, '0--', { navigation: 'AAA' });
  const restart = async (...rest) =>
    (await live(path, costmap, rest[0], { navigation: 'S', ...rest[1] })).level;
  expect([await restart('-'), await restart('-')]).toEqual(['STALE', 'STALE']);
  expect([await restart(input, how), await restart('-')]).toEqual(['OK', 'OK']);
});

test('an event that nobody would repeat outlives a restart, until a later one', async () => {
  const [path, bumper] = [newPath(), { ...estop, latch: false, if_silent: 'ok' }];
  await live(path, bumper, '9-');
  expect((await live(path, bumper, '--')).reason).toMatch(/data is above 5.*; this stands until/);
  expect(await live(path, bumper, '0')).toMatchObject({ level: 'OK' });
});

/** Each word is a message from a source, such as `left9`, or `-` for none. They are 100 ms apart. */
const hearing =
  (words, ...gone) =>
  (rig) => {
    for (const id of gone) rig.gone.add(id);
    for (const word of words.split(' ')) {
      const [id, data] = [word.slice(0, -1), Number(word.at(-1))];
      if (id) rig.publish('estop', { id, data }, rig.world.now, id);
      rig.play('-');
    }
  };
const stream = { ...estop, latch: false, grace: 0, timeout: 0.25 };
const events = { ...stream, timeout: undefined, if_silent: 'ok' };
const per = 'msg.id';
const RIGHT_GOES_ON = 'right0 '.repeat(5).trim();

test.each([
  ['a pressed bumper', { ...events, per }, 'left9'],
  ['the second of two pressed bumpers', { ...events, per }, 'right9 left9'],
  ['a pressed bumper with a publisher of its own', events, 'left9'],
  ['a dead sonar', { ...stream, per }, `left0 ${RIGHT_GOES_ON}`],
  ['a hung publisher', stream, `${'left0 right0 '.repeat(6)}${RIGHT_GOES_ON}`],
])('after restarts, no other source speaks for %s', async (_title, check, fault) => {
  const path = newPath();
  const restart = async (words, how) => (await live(path, check, hearing(words), how)).level;
  expect(await restart(fault)).not.toBe('OK');
  expect([await restart(RIGHT_GOES_ON), await restart(RIGHT_GOES_ON)]).toEqual(['ERROR', 'ERROR']);
  expect([await restart('left0 right0'), await restart('right0')]).toEqual(['OK', 'OK']);

  await restart(fault);
  expect(await restart('right0', { acknowledges: true })).toBe('OK');
  expect(await restart('right0')).toBe('OK');
});

test("after a restart, a publisher's successor ends its fault", async () => {
  const path = newPath();
  await live(path, events, hearing('old9'));
  const life = hearing(`- new0${' -'.repeat(21)}`, 'old');
  expect(await live(path, events, life)).toMatchObject({ level: 'OK' });
});

test('a source that is given up after a restart does not make a silent topic healthy', async () => {
  const [path, ring] = [newPath(), { ...stream, per }];
  await live(path, ring, hearing(`left0 ${RIGHT_GOES_ON}`));
  expect(await live(path, ring, '-', { acknowledges: true })).toMatchObject({ level: 'STALE' });
});

test('a fault that does not latch touches no file', async () => {
  const path = newPath();
  await live(path, { ...estop, latch: false }, '9');
  expect(existsSync(path)).toBe(false);
});

test('a file that cannot be read latches every check that can latch, and no other', async () => {
  const path = newPath();
  writeFileSync(path, '{"held":');
  expect(await live(path, { ...estop, latch: false }, '0')).toMatchObject({ level: 'OK' });
  expect((await live(path, estop, '0')).reason).toMatch(/latched .* is unreadable/);
  await live(path, estop, '0', { acknowledges: true });
  expect(await live(path, estop, '0')).toMatchObject({ level: 'OK' });
});

test('a latch that cannot be stored is reported', async () => {
  const { errors } = await live('/proc/none/latches.json', estop, '9');
  expect(errors).toEqual([expect.stringContaining('would not survive a restart')]);
});
