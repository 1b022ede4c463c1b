import { describe, expect, test } from 'vitest';
import { createRig, go, on } from './rig.js';
import { play } from './timeline.js';

const SLOW = { reaction: 'slow', max_linear_speed: 0.2 };
const field = (keys) => on('field', { reaction: 'hold', muted_by: ['zone'], ...keys });
const muted = (zone, keys) => ({
  rules: { field: field(keys), zone: on('zone', { ...SLOW, ...zone }) },
});

// prettier-ignore
describe('a rule is muted', () => {
  test("while its muter is in fault, and so only at that one's speed", () => {
    const rig = play(muted(), {
      field: 'FTTTTT',
      zone:  'FFTTFT',
      nav2:  '888888',
      base:  '802202' });
    expect(rig.decision.muted).toEqual(new Map([['field', 'zone']]));
    expect(rig.faults()).toMatchObject([{ source: 'zone' }]);
  });

  test('at once, whatever its clear time', () => {
    play(muted({}, { clear_time: 5 }), { field: 'TT', zone: 'FT', does: 'Hs' });
  });

  test('by any one of several', () => {
    const rules = { field: field({ muted_by: ['a', 'b'] }), a: on('a', SLOW), b: on('b', SLOW), c: on('c', SLOW) };
    play({ rules }, {
      field: 'TTTT',
      a:     'FTFF',
      b:     'FFTF',
      c:     'FFFT',
      does:  'HssH' });
  });

  test.each([
    ['on silence',                    {},                                '-T----', 'HssssH'],
    ['on a silence that is fine',     { if_silent: 'ok' },               'T----',  'ssssH'],
    ['on an error',                   {},                                'TET',    'sHs'],
    ['by a latch',                    { latch: true },                   'TFF',    'sHH'],
    ['during a clear time',           { clear_time: 5 },                 'TFF',    'sHH'],
    ['while a value is tolerated',    { tolerate: 0.5 },                 'TTT',    'HHs'],
    ['by a publisher that may be gone', { timeout: 0 },                  'T-~-',   'ssHs'],
    ['by a fault that has only not cleared', { fault_when: 'msg.data < 3', clears_when: 'msg.data > 6' }, '252', 'sHs'],
    ['by a limit that allows no motion', { fault_when: 'msg.data < 3', max_linear_speed: 'msg.data / 10' }, '202', 'sHs'],
  ])('never %s', (_name, keys, zone, does) => {
    const rig = play(muted(keys), { field: 'T'.repeat(zone.length), zone, does });
    expect(rig.decision.muted.has('field')).toBe(does.endsWith('s'));
  });

  test('on a fresh value, whatever the graph says of its publisher', () => {
    play(muted(), { field: 'TT', zone: 'T~', does: 'ss' });
  });

  test("never while its muter's publishers disagree", () => {
    play(muted(), { field: 'TTT', zone: 'TTT', 'zone b': '-FT', does: 'sHs' });
  });

  test('never by a muter that is muted itself, whose limit is not in force', () => {
    const { rules } = muted({ muted_by: ['yard'] });
    play({ rules: { ...rules, yard: on('yard', { ...SLOW, max_linear_speed: 0.6 }) } }, {
      field: 'TTF',
      zone:  'TTT',
      yard:  'FTT',
      nav2:  '888',
      base:  '206' });
  });

  test('and then sets no latch, but one that was set stays', () => {
    play(muted({}, { latch: true }), {
      field: 'FTFTFF',
      zone:  'TTFFFT',
      does:  'ss.HHH' });
  });
});

describe('muting', () => {
  function creeping(zone = {}) {
    const rig = createRig(muted(zone));
    rig.say('zone', true);
    rig.say('field', false);
    rig.driveFor(100, go(0.2));
    rig.sent.length = 0;
    return rig;
  }

  test('keeps the callback of the muted rule from sending a zero', () => {
    const rig = creeping();
    rig.say('field', true);
    expect(rig.sent).toEqual([]);
  });

  test("ends when the muter's topic cannot be read", () => {
    const rig = creeping();
    rig.say('field', true);
    rig.seeGraph('zone', {}, 'wrong type');
    expect(rig.base()[0]).toBe(0);
  });

  test('does not count towards the age of the fault', () => {
    const rig = creeping();
    rig.say('field', true);
    rig.wait(500);
    rig.say('zone', false);
    expect(rig.faults()[0]).toMatchObject({ source: 'field', since: rig.now });
  });

  test('never comes from a muter that holds for want of a limit', () => {
    const rig = creeping({ fault_when: 'msg.data < 3', max_linear_speed: 'msg.data / 10' });
    rig.say('zone', 0);
    expect(rig.decision.muted.size).toBe(0);
  });
});

// prettier-ignore
describe('docking', () => {
  const dock = { rules: { field: field({ muted_by: ['docking'], timeout: 0 }), docking: SLOW } };

  test('mutes from the staging pose on, and not on the way there', () => {
    const rig = play(dock, {
      field:                     'F--T-----',
      goals: { dock_robot:       '011111111',
               navigate_to_pose: '011110000',
               follow_path:      '011110000' },
      nav2:                      '888888888',
      base:                      '888000222' });
    expect(rig.reasons()).toEqual(['the robot is docking']);
    rig.goals('dock_robot', 0);
    expect(rig.faults()).toMatchObject([{ source: 'field', reaction: 'hold' }]);
  });

  test('slows at once, but mutes only when no drive to the staging pose has begun', () => {
    const rig = play(dock, { field: 'F', goals: { dock_robot: '1' }, nav2: '8', base: '2' });
    expect(rig.decision.muted.size).toBe(0);
    rig.wait(50);
    expect(rig.decision.muted.size).toBe(1);
  });

  test('does not mute while the drive to the staging pose recovers', () => {
    play(dock, {
      field:                          'F------',
      goals: { dock_robot:            '1111111',
               navigate_through_poses:'0111111',
               follow_path:           '0110000' },
      does:                           's......' });
  });

  test('nor between two of its paths, whatever else is heard meanwhile', () => {
    const rig = play(dock, {
      field:                     'F------',
      goals: { navigate_to_pose: '1111111',
               dock_robot:       '1111111',
               follow_path:      '0001000' },
      does:                      '.......' });
    rig.goals('dock_robot', 1);
    play(rig, { does: '...' });
  });

  test("takes a navigation that is seen a moment before the docking for that one's own", () => {
    play(dock, {
      field:                     'F----',
      goals: { navigate_to_pose: '11111',
               dock_robot:       '01111' },
      does:                      '.....' });
  });

  test('mutes under a tree that docks, except while that follows a path', () => {
    play(dock, {
      field:                     'F-----',
      goals: { navigate_to_pose: '111111',
               dock_robot:       '001111',
               follow_path:      '000010' },
      does:                      '..ss.s' });
  });

  test('mutes while undocking, but not for a path that is followed meanwhile', () => {
    const rig = play(dock, {
      field:                 'T----',
      goals: { undock_robot: '01011' },
      nav2:                  '-b-bb',
      base:                  '0b0bb' });
    expect(rig.reasons()).toEqual(['the robot is undocking']);
    rig.goals('follow_path', 1);
    expect(rig.base()[0]).toBe(0);
  });

  test('does nothing unless a file gives it a key', () => {
    play({}, { goals: { dock_robot: '111' }, does: '...' });
    const rig = play({ rules: { docking: { description: 'Mind the dock' } } },
                     { goals: { dock_robot: '1101' }, does: 'rr.r' });
    expect(rig.reasons()).toEqual(['Mind the dock (the robot is docking)']);
  });

  test("is a user's own rule if it has a topic", () => {
    play({ rules: { docking: on('a') } }, { a: 'FFT', goals: { dock_robot: '111' }, does: '..S' });
  });
});
