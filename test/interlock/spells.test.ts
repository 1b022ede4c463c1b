import { describe, expect, test } from 'vitest';
import { createRig, on } from './rig.js';
import { play } from './timeline.js';

const rule = (keys) => ({ rules: { a: on('a', keys) } });
const BATTERY = { fault_when: 'msg.data < 3', clears_when: 'msg.data > 6' };

// prettier-ignore
describe('tolerate', () => {
  const tilt = rule({ tolerate: 0.75 });

  test.each([
    ['lets a bump pass',                         'FTTFFF',          '......'],
    ['trips on a value that lasts, and ends with it', 'FTTTTTFF',   '....SS..'],
    ['trips between two messages',               'FT---',           '....S'],
    ['trips on flapping',                        'TFTFTFTFT',       '......S.S'],
    ['is whole again after four times as long',  'TTFFFFFFFFTTTT',  '.............S'],
    ['is not before that',                       'TTFFFFTTT',       '........S'],
    ['earns nothing by a long calm',             'FFFFFFFFFTTTT',   '............S'],
    ['owes nothing for a long fault',            'TTTTTTTTFFFFTT',  '...SSSSS.....S'],
    ['is not for an error',                      'FEF',             '.S.'],
    ['is not for silence',                       'F----',           '....S'],
  ])('%s', (_name, a, does) => void play(tilt, { a, does }));

  test("is each source's own", () => {
    play(rule({ tolerate: 0.75, per: 'msg.frame' }), {
      'a:left':  'TTFFFF',
      'a:right': 'FFTTTT',
      does:      '.....S' });
  });
});

describe('a tolerated value', () => {
  test('trips at the very millisecond, and its fault is dated from then', () => {
    const rig = createRig(rule({ tolerate: 0.33 }));
    rig.say('a', true);
    const tripsAt = rig.now + 330;
    expect(rig.decision.changesAt).toBe(tripsAt);
    rig.wait(329);
    expect(rig.faults()).toEqual([]);
    rig.wait(1);
    expect(rig.faults()).toMatchObject([{ since: tripsAt }]);
  });

  test('counts from when it was sent', () => {
    const rig = createRig(rule({ tolerate: 0.5 }));
    rig.say('a', true, { age: 300 });
    expect(rig.decision.changesAt).toBe(rig.now + 200);
  });

  test.each([{ age: 60_000 }, { age: 300, isHistory: true }])(
    'but not by the stamp of %j',
    (how) => {
      const rig = createRig(rule({ tolerate: 0.5, timeout: 0 }));
      rig.say('a', true, how);
      expect(rig.decision.changesAt).toBe(rig.now + 500);
    },
  );

  test('has lasted through a long freeze of ours', () => {
    const rig = createRig({ ...rule({ tolerate: 2, timeout: 0 }), stall_timeout: 60 });
    rig.freeze(3000);
    rig.say('a', true, { age: 2500 });
    expect(rig.reasons()).toEqual(['a is true']);
  });
});

// prettier-ignore
describe('clears_when', () => {
  test.each([
    ['ends a fault at the other threshold',    {},                '852456752', '..SSSS..S'],
    ['begins none',                            {},                '5555',      '....'],
    ['still counts after an error',            {},                '2E57',      'SSS.'],
    ['still counts after silence',             {},                '2-----57',  'SSSSSSS.'],
    ['does not count for a mere error',        {},                '5E5',       '.S.'],
    ['does not count for a tolerated value',   { tolerate: 0.5 }, '82555',     '.....'],
    ['counts once the tolerance has run out',  { tolerate: 0.5 }, '82-557',    '...SS.'],
  ])('%s', (_name, keys, a, does) => void play(rule({ ...BATTERY, ...keys }), { a, does }));

  test('is also asked of the publisher that follows one which has left', () => {
    play(rule({ ...BATTERY, timeout: 0 }), {
      'a':   '2-    ',
      'a b': '---557',
      does:  'SSSSS.' });
  });

  test('says what is still wanted', () => {
    const rig = play(rule(BATTERY), { a: '25', does: 'SS' });
    expect(rig.reasons()[0]).toMatch(/^a has not cleared: msg.data is 5.*6/);
    expect(rig.faults()[0].remedy).toMatch(/^a to be above 6$/);
  });
});
