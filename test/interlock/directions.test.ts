import { describe, expect, test } from 'vitest';
import { createRig, go, on, STILL } from './rig.js';
import { play } from './timeline.js';

const barring = (direction, keys) => on('a', { reaction: 'hold', direction, ...keys });
const FRONT = { rules: { a: barring(['forward']) } };
const MODE = { require_autonomous_mode: true, update_timeout: 0 };

function blocked(rule, settings = {}) {
  const rig = createRig({ ...settings, rules: { a: { ...rule, timeout: 0 } } });
  rig.say('a', true);
  return rig;
}

// prettier-ignore
describe('a hold with a direction', () => {
  test.each([
    [['forward'],        '0blrt0'],
    [['backward'],       '20lrtc'],
    [['left'],           '2b0rtc'],
    [['right'],          '2bl0tc'],
    [['turning'],        '2blr00'],
    [['left', 'right'],  '2b00tc'],
    [['all'],            '000000'],
    [['left', 'all'],    '000000'],
  ])('%j zeroes whole each command with any motion that way', (direction, base) => {
    play({ rules: { a: barring(direction) } }, { a: 'TTTTTT', nav2: '2blrtc', base });
  });

  test('is a hold only once a command has been refused, and until another passes', () => {
    play(FRONT, {
      a:    'TTTTTTTF',
      nav2: '0b50-b55',
      does: 'ssHHHsH.',
      base: '0b000b05' });
  });

  test('lets each new goal try afresh, but not a new plan of the same one', () => {
    play(FRONT, {
      a:                         'TTTTTTT',
      goals: { navigate_to_pose: '1112110',
               follow_path:      '1210001' },
      nav2:                      '5---5--',
      does:                      'HHHsHHs' });
  });

  test('of the rear is nothing to a robot that drives forwards, while that of the front holds', () => {
    const rig = play({ rules: { ...FRONT.rules, b: { ...barring(['backward']), topic: 'b' } } }, {
      a:    'FFT',
      b:    'TTT',
      nav2: '222',
      does: 'ssH' });
    expect(rig.faults().map(({ source, reaction }) => [source, reaction])).toEqual([['a', 'hold'], ['b', 'slow']]);
    expect(rig.decision.verdict.limits.barred).toEqual(['forward', 'backward']);
  });

  test('bars its direction in silence and during its clear time', () => {
    play({ rules: { a: barring(['forward'], { clear_time: 0.5 }) } }, {
      a:    '--FFF',
      nav2: '5bb55',
      base: '0bb05' });
  });

  test('binds a person too, whose refused command is no hold', () => {
    const rig = play({ ...MODE, ...FRONT }, {
      autonomous_mode: 'F---',
      a:               'FTTT',
      hand:            '55b5',
      base:            '50b0' });
    expect(rig.faults()[1].reaction).toBe('slow');
  });

  test('does not become a stop for a manoeuvre in a free direction', () => {
    play(FRONT, {
      a:                 'TTTTTTTT',
      goals: { backup:   '00111111' },
      nav2:              '555bbbbb',
      does:              'HHHsssss',
      base:              '000bbbbb' });
  });

  test('does for one in the barred direction, after which the robot may back away', () => {
    play(FRONT, {
      a:                           'TTTTTT',
      goals: { drive_on_heading:   '111100' },
      nav2:                        '555--b',
      does:                        'HHHSss',
      base:                        '00000b' });
  });
});

describe('what a hold lets pass', () => {
  test('is no faster than 0.3 m/s and 0.5 rad/s', () => {
    const rig = blocked(barring(['forward']));
    expect(rig.driveFor(100, go(-1))[0]).toBeCloseTo(-0.3);
    expect(rig.driveFor(100, go(0, -2))[5]).toBeCloseTo(-0.5);
  });

  test("or than the rule's own limits", () => {
    const rig = blocked(barring(['forward'], { max_linear_speed: 0.6, max_angular_speed: 0.1 }));
    expect(rig.driveFor(100, go(-1))[0]).toBeCloseTo(-0.6);
    expect(rig.driveFor(100, go(0, 2))[5]).toBeCloseTo(0.1);
  });

  test('sets off on a ramp after a refusal, as does the barred motion when the hold ends', () => {
    const rig = blocked(barring(['forward']), { resume_acceleration: 0.5 });
    rig.driveFor(500, go(1));
    expect(rig.driveFor(400, go(-1))[0]).toBeCloseTo(-0.2);
    rig.driveFor(500, go(1));
    rig.say('a', false);
    expect(rig.driveFor(1000, go(1))[0]).toBeCloseTo(0.5);
  });
});

test('a barred direction ends a braking ramp at once', () => {
  const rig = createRig({ ...MODE, ...FRONT, stop_deceleration: 1 });
  rig.say('a', false);
  rig.say('autonomous_mode', true);
  rig.driveFor(100, go(0.3));
  rig.say('autonomous_mode', false);
  expect(rig.base()[0]).toBeGreaterThan(0);
  rig.sent.length = 0;
  rig.say('a', true);
  rig.wait(100);
  expect(new Set(rig.sent.flat())).toEqual(new Set([0]));
});

test('a refusal does not outlive the bar', () => {
  const rig = blocked(barring(['forward']));
  expect(rig.drive(go(1))).toEqual(STILL);
  rig.say('a', false);
  rig.say('a', true);
  expect(rig.reaction()).toBe('slow');
});

// prettier-ignore
describe('a slow with a direction', () => {
  const slowing = on('a', { reaction: 'slow', direction: ['forward'], max_linear_speed: 0.1 });

  test('limits only the commands that move that way', () => {
    const rig = blocked(slowing);
    expect(rig.driveFor(100, go(-1))).toEqual(go(-1));
    expect(rig.driveFor(100, go(1))[0]).toBeCloseTo(0.1);
    expect(rig.driveFor(100, go(-1))).toEqual(go(-1));
  });

  test('limits the very first of them, however fast the robot went the other way', () => {
    const rig = blocked(slowing, { slow_deceleration: 0.5 });
    rig.driveFor(100, go(-1));
    expect(rig.drive(go(1))[0]).toBeCloseTo(0.1);
  });

  test('and the next one too, with no decision between them', () => {
    const rig = blocked(slowing);
    rig.driveFor(100, go(-1));
    rig.interlock.hearCommand('autonomous', go(1), rig.now);
    rig.interlock.hearCommand('autonomous', go(1), rig.now);
    expect(rig.base()[0]).toBeCloseTo(0.1);
  });

  test('does not keep a top speed that was just lowered from braking the robot', () => {
    const rig = blocked(slowing, { slow_deceleration: 4 });
    rig.driveFor(100, go(-1));
    rig.parameters.max_linear_speed = 0.2;
    rig.drive(go(-1));
    rig.wait(250);
    expect(rig.base()[0]).toBeCloseTo(-0.2);
  });

  test('brakes a robot that goes that way on the usual ramp', () => {
    const rig = createRig({ slow_deceleration: 2, rules: { a: { ...slowing, if_silent: 'ok' } } });
    rig.drive(go(0.7));
    rig.say('a', true);
    expect(rig.driveFor(100, go(0.7))[0]).toBeCloseTo(0.46);
    expect(rig.driveFor(200, go(0.7))[0]).toBeCloseTo(0.1);
  });

  test('is not lifted by a zero in between', () => {
    const rig = blocked(slowing);
    rig.driveFor(100, go(1));
    rig.driveFor(100, STILL);
    expect(rig.interlock.gate.limit().linear).toBe(0.1);
  });
});

test('the first refusal is news, and so is the first command to pass after it', () => {
  const { interlock, now } = blocked(barring(['forward']));
  const news = [-1, 1, 1, -1, -1].map((x) => interlock.hearCommand('autonomous', go(x), now));
  expect(news).toEqual([false, true, false, true, false]);
});

test('a stop that ends a refusal is followed by another decision at once', () => {
  const rig = blocked(barring(['forward']));
  rig.drive(go(1));
  rig.interlock.requests.restrict('stop');
  expect(rig.interlock.decide(rig.surroundings, rig.now).changesAt).toBe(rig.now);
});

test("a person's ramp after a refusal runs by the clock, since only Nav2 turns to set off", () => {
  const rig = blocked(barring(['forward']), { ...MODE, resume_acceleration: 0.5 });
  rig.say('autonomous_mode', false);
  rig.drive(go(1), 'manual');
  rig.driveFor(1000, go(0, 0.2), 'manual');
  expect(rig.drive(go(-0.3), 'manual')).toEqual(go(-0.3));
});
