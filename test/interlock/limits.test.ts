import { describe, expect, test } from 'vitest';
import { createRig, go, on, STILL } from './rig.js';
import { play } from './timeline.js';

const crowd = (keys, settings) => ({
  ...settings,
  rules: {
    a: on('a', { fault_when: '', reaction: 'slow', max_linear_speed: 'msg.data / 10', ...keys }),
  },
});

/** With one rule on the topic `a`, which is healthy for now. */
function rigWith(rule, settings) {
  return createRig({ ...settings, rules: { a: on('a', { if_silent: 'ok', ...rule }) } });
}

// prettier-ignore
describe('a limit from an expression', () => {
  test('follows each message, down and up', () => {
    const rig = play(crowd({ clear_time: 0 }), {
      a:    '95273',
      nav2: '88888',
      base: '85273' });
    expect(rig.reasons()).toEqual(['a limits the speed: msg.data / 10 is 0.30']);
  });

  test('is a hold on zero, an error and silence, heard or not', () => {
    play(crowd(), {
      a:    '-505E5-----5',
      nav2: '888888888888',
      does: 'HsHsHssssHHs',
      base: '050505555005' });
  });

  test('holds for its clear time, and is then slow again', () => {
    play(crowd({ clear_time: 0.5 }), { a: '05555', does: 'HHHss' });
  });

  test('is no fault while it allows the top speed', () => {
    play(crowd({}, { max_linear_speed: 0.6 }), {
      a:    '7657',
      nav2: '8888',
      does: '..s.',
      base: '6656' });
  });

  test('with a condition counts only in fault', () => {
    play(crowd({ fault_when: 'msg.data < 5' }), {
      a:    '64206',
      nav2: '88888',
      does: '.ssH.',
      base: '84208' });
  });

  test('is the lowest of its sources, and a hold if one allows nothing or is missing', () => {
    const rig = play(crowd({ per: 'msg.frame' }), {
      'a:left':  '3707----',
      'a:right': '55555555',
      nav2:      '88888888',
      base:      '35055550' });
    expect(rig.reasons()[0]).toMatch('a ("left") is stale');
  });

  test('is a hold when one of its publishers hangs, until a reset does without it', () => {
    play(crowd(), {
      'a':   '33333------',
      'a b': '55555555555',
      calls: '---------xx',
      nav2:  '88888888888',
      base:  '33333333005' });
  });

  test.each([['3', '3333333300333355555'], ['0', '3333000000000000000']])(
    "follows a respawned driver, unless the killed one's last word was to stand: %s", (last, base) => {
      play(crowd(), {
        'a':   `3333${last}--------------`,
        'a b': '----------555555555',
        nav2:  '8888888888888888888', base });
    });

  test('is a hold while it has too few sources', () => {
    play(crowd({ min_sources: 2 }), { 'a': '55', 'a b': '-5', does: 'Hs' });
  });

  test('with a direction bars only that one when it allows nothing', () => {
    const rig = play(crowd({ direction: ['forward'] }), {
      a:    '500',
      nav2: '88b',
      base: '50b' });
    expect(rig.driveFor(100, go(-1))[0]).toBeCloseTo(-0.3);
  });
});

describe('a limit that is read from a message', () => {
  test.each([
    [-2.3456, 'a allows no motion: msg.data / 10 is -0.235'],
    [NaN, expect.stringContaining('NaN')],
    ['junk', expect.stringContaining('data')],
  ])('of %s is a hold that says why', (data, text) => {
    const rig = createRig(crowd());
    rig.say('a', 5);
    rig.say('a', data);
    expect(rig.faults()[0]).toMatchObject({ reaction: 'hold', text });
  });

  test('is a hold while the topic cannot be read', () => {
    const rig = createRig(crowd());
    rig.say('a', 5);
    rig.seeGraph('a', {}, 'wrong type');
    expect(rig.reaction()).toBe('hold');
  });

  test('may be the angular one alone, or go with a number', () => {
    const settings = { max_linear_speed: 1, max_angular_speed: 0.6 };
    const turning = { max_linear_speed: 0, max_angular_speed: 'msg.data / 10' };
    play(crowd(turning, settings), { a: '650', does: '.sH' });
    const rig = createRig(crowd({ ...turning, max_linear_speed: 0.4 }, settings));
    rig.say('a', 2);
    expect(rig.interlock.gate.limit()).toEqual({ linear: 0.4, angular: 0.2 });
    expect(rig.reasons()).toEqual(['a limits the speed: msg.data / 10 is 0.20']);
  });

  test('is kept to even if a later message has overtaken it', () => {
    const rig = createRig(crowd({ fault_when: 'msg.data < 5' }));
    rig.say('a', 9);
    rig.driveFor(100, go(1));
    rig.say('a', 2, { isOvertaken: true, age: 120 });
    expect(rig.base()[0]).toBeLessThanOrEqual(0.2);
  });

  test('is no news while its condition is healthy, and says why when it allows nothing', () => {
    const rig = createRig(crowd({ fault_when: 'msg.data < 5' }));
    rig.say('a', 9);
    expect(rig.hear('a', 8)).toBe(false);
    rig.say('a', 0);
    expect(rig.reasons()).toEqual(['a allows no motion: msg.data / 10 is 0']);
  });

  test('is news each time', () => {
    const rig = createRig(crowd());
    rig.say('a', 5);
    expect(rig.hear('a', 6)).toBe(true);
  });
});

test('the top speed can be lowered while running, and raised again on a ramp', () => {
  const rig = createRig({ max_linear_speed: 0.8, max_angular_speed: 1, resume_acceleration: 0.5 });
  expect(rig.drive(go(0, 2))[5]).toBeCloseTo(1);
  expect(rig.drive(go(1))[0]).toBeCloseTo(0.8);
  rig.parameters.max_linear_speed = 0.2;
  rig.assess();
  expect(rig.base()[0]).toBeCloseTo(0.2);
  rig.parameters.max_linear_speed = 0.8;
  rig.assess();
  expect(rig.driveFor(400, go(1))[0]).toBeCloseTo(0.4);
  expect(rig.driveFor(1000, go(1))[0]).toBeCloseTo(0.8);
});

describe('on a base that is steered', () => {
  const CAR = { angular_is_steering_angle: true };
  const SLOW = { reaction: 'slow', max_linear_speed: 0.2, max_angular_speed: 0.1 };
  const anglesOf = (sent) => new Set(sent.map((velocity) => velocity[5]));

  test('a slow and its ramps leave the angle alone', () => {
    const rig = rigWith(SLOW, { ...CAR, slow_deceleration: 1, resume_acceleration: 0.5 });
    const command = go(1, 0.4);
    expect(rig.drive(command)).toBe(command);
    rig.say('a', true);
    expect(rig.driveFor(500, command)[0]).toBeCloseTo(0.2);
    rig.say('a', false);
    expect(rig.driveFor(400, command)[0]).toBeCloseTo(0.4);
    expect(anglesOf(rig.sent)).toEqual(new Set([0.4]));
  });

  test('on any other, the turn is slowed in proportion', () => {
    const rig = rigWith(SLOW);
    rig.say('a', true);
    const [x, , , , , turn] = rig.drive(go(1, 0.4));
    expect([x, turn]).toEqual([expect.closeTo(0.2), expect.closeTo(0.08)]);
  });

  test('a braking ramp keeps the angle, and ends in a whole zero', () => {
    const rig = createRig({ ...CAR, stop_deceleration: 2, require_autonomous_mode: true });
    rig.say('autonomous_mode', true);
    rig.drive(go(0.2, 0.6));
    rig.sent.length = 0;
    rig.say('autonomous_mode', false);
    rig.wait(100);
    expect(anglesOf(rig.sent.filter(([x]) => x > 0))).toEqual(new Set([0.6]));
    expect(rig.base()).toEqual(STILL);
  });

  test('an angle at rest that times out is no motion cut short', () => {
    const rig = createRig(CAR);
    rig.drive(go(0, 0.4));
    rig.wait(600);
    expect([rig.base(), rig.faults()]).toEqual([STILL, []]);
  });
});

describe('the ramp after a hold', () => {
  function released(settings) {
    const rig = rigWith({ reaction: 'hold' }, { resume_acceleration: 0.5, ...settings });
    rig.say('a', true);
    rig.say('a', false);
    return rig;
  }

  test('keeps to resume_acceleration from the first motion, in both speeds', () => {
    const [straight, turning] = [released(), released()];
    straight.driveFor(3000, STILL);
    expect(straight.driveFor(1000, go(1))[0]).toBeCloseTo(0.5);
    expect(turning.driveFor(1000, go(0, 1))[5]).toBeCloseTo(0.5);
  });

  test('is not used up by a turn on the spot, or by creeping', () => {
    const rig = released();
    rig.driveFor(4000, go(0, 1));
    expect(rig.driveFor(1000, go(1))[0]).toBeCloseTo(0.5);
    rig.driveFor(1000, go(0.1));
    expect(rig.driveFor(400, go(1))[0]).toBeCloseTo(0.3);
  });

  test('earns little by a gap in the commands', () => {
    const rig = released();
    rig.driveFor(4000, go(0, 1));
    rig.wait(3000);
    expect(rig.drive(go(1))[0]).toBeCloseTo(0.125);
  });

  test('goes on until the robot is as fast as Nav2 wants', () => {
    const rig = released();
    rig.driveFor(4000, go(0, 1));
    expect(rig.driveFor(3000, go(2))[0]).toBeCloseTo(1.5);
  });

  test('is over when the robot has set off', () => {
    const rig = released();
    rig.driveFor(3000, go(0.3));
    expect(rig.drive(go(1))).toEqual(go(1));
  });

  test.each([
    [0.25, 0.25],
    [2, 0.5],
  ])('and release_acceleration %d come to the gentler of the two', (release, speed) => {
    const rig = released({ release_acceleration: release });
    expect(rig.driveFor(1000, go(1))[0]).toBeCloseTo(speed);
  });

  test('still waits for the first motion if a slow ends before that', () => {
    const rig = released({ max_angular_speed: 0.5 });
    rig.parameters.max_angular_speed = 2;
    rig.wait(3000);
    expect(rig.driveFor(1000, go(0, 2))[5]).toBeCloseTo(0.5);
  });

  test('is not made gentler by a ramp that is over', () => {
    const forward = { reaction: 'hold', direction: ['forward'] };
    const rig = rigWith(forward, { resume_acceleration: 0.5, release_acceleration: 0.1 });
    rig.driveFor(500, go(1));
    rig.say('a', true);
    rig.say('a', false);
    expect(rig.driveFor(1000, go(1))[0]).toBeCloseTo(0.5);
  });

  test('is not needed after a stop, from which Nav2 starts anew', () => {
    const rig = rigWith({}, { resume_acceleration: 0.5 });
    rig.say('a', true);
    rig.say('a', false);
    expect(rig.drive(go(1))).toEqual(go(1));
  });
});

describe('the ramps of a slow', () => {
  const RAMPS = { slow_deceleration: 2, resume_acceleration: 0.5 };

  test('go down and up for a turn as for a drive', () => {
    const rig = rigWith({ reaction: 'slow', max_angular_speed: 0.4 }, RAMPS);
    rig.drive(go(0, 1));
    rig.say('a', true);
    expect(rig.driveFor(100, go(0, 1))[5]).toBeCloseTo(0.76);
    expect(rig.driveFor(200, go(0, 1))[5]).toBeCloseTo(0.4);
    rig.say('a', false);
    expect(rig.driveFor(400, go(0, 1))[5]).toBeCloseTo(0.6);
  });

  test('on the way down let no other speed above its limit', () => {
    const rig = rigWith({ reaction: 'slow', max_linear_speed: 0.2, max_angular_speed: 0.3 }, RAMPS);
    rig.drive(go(1));
    rig.say('a', true);
    expect(rig.drive(go(0, 1))[5]).toBeCloseTo(0.3);
  });

  test('on the way down from one limit keep to a second', () => {
    const a = on('a', { reaction: 'slow', if_silent: 'ok', max_linear_speed: 0.2 });
    const b = on('b', { reaction: 'slow', if_silent: 'ok', max_angular_speed: 0.3 });
    const rig = createRig({ ...RAMPS, rules: { a, b } });
    rig.drive(go(1));
    rig.say('a', true);
    rig.say('b', true);
    expect(rig.drive(go(0, 1))[5]).toBeCloseTo(0.3);
  });

  test('go up after each slow, not only after the first', () => {
    const rig = rigWith({ reaction: 'slow', max_linear_speed: 0.2 }, RAMPS);
    for (let round = 0; round < 2; round++) {
      rig.say('a', true);
      rig.driveFor(2000, go(1));
      rig.say('a', false);
      expect(rig.driveFor(400, go(1))[0]).toBeCloseTo(0.4);
    }
  });

  test('go up from the speed that the robot has, not from the limit', () => {
    const rig = rigWith({ reaction: 'slow', max_linear_speed: 0.6 }, RAMPS);
    rig.say('a', true);
    rig.driveFor(100, go(0.1));
    rig.say('a', false);
    expect(rig.driveFor(400, go(1))[0]).toBeCloseTo(0.3);
  });

  test('go up steadily under a limit that keeps rising', () => {
    const rig = createRig(crowd({}, RAMPS));
    let distance = 1;
    rig.say('a', distance);
    rig.driveFor(500, go(2));
    rig.wait(1000, () => {
      rig.say('a', ++distance);
      rig.drive(go(2));
    });
    expect(rig.drive(go(2))[0]).toBeCloseTo(0.6);
  });

  test('send nothing of their own once the limit is reached', () => {
    const rig = rigWith({ reaction: 'slow', max_linear_speed: 0.6 }, RAMPS);
    rig.drive(go(0.7));
    rig.say('a', true);
    rig.wait(400);
    expect(rig.sent.map(([x]) => x.toFixed(2))).toEqual(['0.70', '0.66', '0.62', '0.60']);
  });
});
