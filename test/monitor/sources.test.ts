import { expect, test } from 'vitest';
import { monitorSchema } from '../../src/monitor/config/index.js';
import { createRig } from './rig.js';

const LEVELS = { OK: '.', WARN: 'w', ERROR: 'E', STALE: 'S' };
const high = {
  type: 'expression',
  topic: 'it',
  fault_when: 'msg.data > 5',
  timeout: 0.25,
  grace: 0,
};
const events = { ...high, timeout: undefined, if_silent: 'ok' };
const ring = { ...high, per: 'msg.id' };

/** Each row is a source: a digit is a message, `x` is its publisher leaving. `sender` is for all rows. */
function play(rig, rows, { sender = undefined, messageOf = (data, id) => ({ data, id }) } = {}) {
  let levels = '';
  for (let frame = 0; frame < Object.values(rows)[0].length; frame++) {
    for (const [id, row] of Object.entries(rows)) {
      if (row[frame] === 'x') rig.gone.add(id);
      if (/\d/.test(row[frame]))
        rig.publish('it', messageOf(Number(row[frame]), id), rig.world.now, sender ?? id);
    }
    rig.step();
    levels += LEVELS[rig.it.reading.level];
    rig.world.now += 100;
  }
  return levels;
}

test.each([
  ['one bad, one good', high, { a: '099900', b: '000000' }, '.EEE..'],
  ['the same, with a hold', { ...high, hold: 0.2 }, { a: '099990', b: '000000' }, '.wwEE.'],
  ['one that hangs', high, { a: '000000----0', b: '00000000000' }, '........SS.'],
  ['one that hangs in fault', high, { a: '099-----', b: '00000000' }, '.EEEEEEE'],
  ['one that leaves', high, { a: '000000x----', b: '00000000000' }, '...........'],
  ['a respawn', high, { a: '000000--------', b: '-------0000000' }, '..............'],
  ['two bumpers', events, { a: '9-0---', b: '-9---0' }, 'EEEEE.'],
  ['tools that come and go', events, { a: '9x---', b: '---0x' }, 'EEE..'],
  [
    'merged, as in older tools',
    { ...events, merge_publishers: true },
    { a: '9-0-', b: '-9--' },
    'EE..',
  ],
  [
    'two scanners, of which only the age is watched',
    { ...high, fault_when: undefined, healthy_while: 'True', min_sources: 2 },
    { a: '00----', b: '000000' },
    '....SS',
  ],
  ['too few', { ...high, min_sources: 2 }, { a: '00000000', b: '--00x---' }, 'SS....SS'],
  [
    "a mean that the other's would hide",
    { type: 'statistic', topic: 'it', value: 'msg.data', window: 0.15, max_mean: 6, grace: 0 },
    { a: '9999', b: '0000' },
    'SSEE',
  ],
])('publishers are kept apart: %s', (_title, check, rows, expected) => {
  expect(play(createRig(check), rows)).toBe(expected);
});

test.each([
  ['the next does not clear a fault', { a: '9-9-0-', b: '-0-0-0' }, 'EEEE..'],
  ['a dead one is noticed', { a: '0-----', b: '000000' }, '...SSS'],
])('in a ring of sonars, %s', (_title, rows, expected) => {
  expect(play(createRig(ring), rows, { sender: 'driver' })).toBe(expected);
});

test('a fault names its source, and one that has gone for good can be acknowledged', () => {
  const rig = createRig(ring);
  play(rig, { left: '9' });
  expect(rig.it.reading.reason).toMatch(/^for "left", on it/);
  play(rig, { left: '0----', right: '00000' });
  expect(rig.it.reading.reason).toMatch(/^"left" on it has been silent for .* acknowledge/);
  rig.engine.acknowledge();
  expect(play(rig, { right: '0' })).toBe('.');
});

test('a source of events that is in fault can be acknowledged only once it has gone', () => {
  const rig = createRig({ ...events, per: 'msg.id' });
  play(rig, { left: '9-', right: '-0' });
  rig.engine.acknowledge();
  expect(play(rig, { left: '-x', right: '00' })).toBe('EE');
  expect(rig.it.reading.reason).toMatch(/^for "left", .* acknowledge/);
  rig.engine.acknowledge();
  expect(play(rig, { right: '0' })).toBe('.');
});

test('per may skip a message, but neither fail nor name sources without end', () => {
  const picky = createRig({ ...high, per: "msg.id if msg.id == 'a' else None" });
  expect(play(picky, { a: '00---', b: '99999' })).toBe('....S');

  const broken = createRig(ring);
  expect(play(broken, { a: '0' }, { messageOf: (data) => ({ data }) })).toBe('E');
  expect(play(broken, { a: '0' })).toBe('.');

  const endless = createRig({ ...ring, timeout: 60 });
  let count = 0;
  play(endless, { a: '0'.repeat(65) }, { messageOf: (data) => ({ data, id: count++ }) });
  expect(endless.it.reading.reason).toMatch(/over 64 sources/);
});

test.each([
  ['frozen', (data, id) => [id === 'a' ? 1 : 2 + Math.random()]],
  ['blind', (data, id) => [id === 'a' ? Infinity : 1]],
])('a %s scanner is not hidden by another on its topic', (type, rangesOf) => {
  const rig = createRig({ type, topic: 'it', duration: 0.15 });
  const messageOf = (data, id) => ({
    ...{ range_min: 0, range_max: 9 },
    ranges: Float32Array.from(rangesOf(data, id)),
  });
  expect(play(rig, { a: '0000', b: '0000' }, { messageOf }).slice(2)).toBe('EE');
});

test.each([
  [{ ...ring, merge_publishers: true }, /neither per nor min_sources/],
  [{ ...events, min_sources: 2 }, /does not go with if_silent/],
])('%j is refused', (check, cause) => {
  expect(() => monitorSchema.parse({ checks: [{ name: 'it', ...check }] })).toThrow(cause);
});
