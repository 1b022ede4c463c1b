import { describe, expect, test } from 'vitest';
import { createRig, go, on } from './rig.js';
import { play } from './timeline.js';

const held = (settings, keys) => ({
  max_blind_hold: 1,
  ...settings,
  rules: { a: on('a', { reaction: 'hold', timeout: 0, ...keys }), ...settings?.rules },
});

// prettier-ignore
describe('a hold becomes a stop', () => {
  test('when Nav2 has pushed against it for max_blind_hold, and stays one until it ends', () => {
    const rig = play(held(), {
      a:                    'FT------',
      goals: { follow_path: '11111100' },
      does:                 '.HHHHSSS' });
    expect(rig.stops).toEqual([
      'a is true; the hold became a stop, since Nav2 has pushed against it for 1.00 s (max_blind_hold)']);
    expect(rig.faults()[0].since).toBe(rig.now - 750);
    play(rig, { a: 'FT', does: '.H' });
  });

  test('also when commands come with no goal that we know of', () => {
    play(held(), { a: 'FT----', nav2: '555555', does: '.HHHHS' });
  });

  test("but not for the smoother's last commands, once our tree has halted", () => {
    play(held({ max_blind_hold: 0.5 }), {
      a:                         'FT---------',
      goals: { navigate_to_pose: '11111111111',
               follow_path:      '11000000000' },
      nav2:                      '55555500000',
      does:                      '.HHHHHHHHHH' });
  });

  test('when holds add up with no progress between them', () => {
    play(held(), {
      a:                    'FT--F----T-',
      goals: { follow_path: '11111111111' },
      nav2:                 '99993333333',
      does:                 '.HHH.....HS' });
  });

  test('but not when the robot has driven half a metre since', () => {
    play(held(), {
      a:                    'FT--F----T----',
      goals: { follow_path: '11111111111111' },
      nav2:                 '55555555555555',
      does:                 '.HHH.....HHHHS' });
  });

  test('nor when Nav2 has ceased to push meanwhile', () => {
    play(held(), {
      a:                    'FT--------',
      goals: { follow_path: '1111011111' },
      does:                 '.HHHHHHHHS' });
  });

  test.each(['spin', 'backup', 'drive_on_heading', 'undock_robot', 'follow_object'])('at once while %s is live', (action) => {
    const rig = play(held(), { a: 'FT', goals: { [action]: '11' }, does: '.S' });
    expect(rig.stops[0]).toMatch(`since ${action} is live`);
  });

  test('at once on the last stretch to a dock, but not on the way to its staging pose', () => {
    const rig = play(held(), {
      a:                         'FT-F--T',
      goals: { dock_robot:       '1111111',
               navigate_to_pose: '1111000' },
      does:                      '.HH...S' });
    expect(rig.stops[0]).toMatch('since dock_robot is live');
  });

  test.each(['wait', 'assisted_teleop', 'navigate_to_pose'])('never for %s', (action) => {
    play(held(), { a: 'FT-----', goals: { [action]: '1111111' }, does: '.HHHHHH' });
  });

  test.each([['11100', '.HHHH'], ['11111', '.HHHS']])('for a recovery under a tree only if that does not halt it: %s', (spin, does) => {
    play(held(), { a: 'FT---', goals: { navigate_to_pose: '11111', spin }, does });
  });

  test('after max_hold, unless that is 0', () => {
    const rig = play(held({ max_hold: 1 }), { a: 'FT--FT----', does: '.HHH.HHHHS' });
    expect(rig.stops[0]).toMatch('since it has lasted 1.00 s (max_hold)');
    play(held({ max_hold: 0 }), { a: 'FT----', does: '.HHHHH' });
  });

  test('also if it is latched', () => {
    play(held({ max_hold: 1 }, { latch: true }), { a: 'FTF---', does: '.HHHHS' });
  });

  test('by its own age, which does not run while the robot is stopped anyway', () => {
    play(held({ max_hold: 1, rules: { b: on('b', { timeout: 0 }) } }), {
      a:    'T-----------',
      b:    'T------F----',
      does: 'SSSSSSSHHHHS' });
  });

  test('that lets the next goal begin, if only Nav2 can bring about what mutes it', () => {
    const docking = { reaction: 'slow', max_linear_speed: 0.1 };
    const rig = play(held({ max_hold: 2, rules: { docking } }, { muted_by: ['docking'] }), {
      a:                    'FT-----------------',
      goals: { follow_path: '1111110000000000000' },
      does:                 '.HHHHSHHHHHHHHHHHHH' });
    play(rig, { goals: { wait: '111111111' }, does: 'HHHHHHHHS' });
    play(rig, { goals: { wait: 'a' }, nav2: '55555', does: 'HHHHS' });
  });
});

// prettier-ignore
describe('some holds have fewer limits:', () => {
  test("an operator's may last, but not against Nav2", () => {
    const settings = { max_hold: 0.5, max_blind_hold: 0.5 };
    play(settings, { calls: 'h', goals: { follow_path: '0000111' }, does: 'HHHHHHS' });
    play(settings, { calls: 'h', goals: { spin: '01' }, does: 'HS' });
  });

  test("an operator's that became a stop stays one until it ends", () => {
    play({}, { calls: 'h---g', goals: { spin: '01000' }, does: 'HSSS.' });
  });

  test("a stall of our monitor's cancels no manoeuvre", () => {
    const stall = { 'safety/watching': 'T-----' };
    play({}, { ...stall, goals: { spin: '111111' }, does: '.HHHHH' });
    play({ max_hold: 1 }, { ...stall, does: '.HHHHS' });
    play({ max_blind_hold: 1 }, { ...stall, goals: { follow_path: '111111' }, does: '.HHHHS' });
  });
});

test('a slow beside a hold that became a stop stays a slow', () => {
  const b = on('b', { reaction: 'slow', max_linear_speed: 0.1 });
  const rig = createRig(held({ rules: { b } }));
  rig.say('a', false);
  rig.goals('spin', 1);
  rig.driveFor(100, go(0.1));
  rig.say('a', true);
  expect(rig.faults()).toMatchObject([
    { reaction: 'stop', allowsRamp: false },
    { reaction: 'slow' },
  ]);
});
