import { describe, expect, test } from 'vitest';
import { createRig, go, on } from './rig.js';
import { play } from './timeline.js';

const MODE = { require_autonomous_mode: true, update_timeout: 0 };

/** Commands one velocity, and measures what `measure` gives for the seconds since. Returns the reasons. */
function follow(rig, duration, commanded, measure) {
  const start = rig.now;
  function tick() {
    rig.drive(commanded);
    rig.interlock.hearOdometry(measure((rig.now - start) / 1000), rig.now);
  }
  rig.wait(duration, tick);
  tick();
  rig.assess();
  return rig.reasons();
}

describe('a base that goes the wrong way', () => {
  test.each([
    [go(0.3), 'goes backwards while commanded forwards'],
    [go(-0.05), 'goes forwards while commanded backwards'],
    [go(0, 0, 0.3), 'slides right while commanded left'],
    [go(0, 0.5), 'turns right while commanded left'],
    [go(0.3, -0.5), 'goes backwards while commanded forwards'],
  ])('for %j is named after a second', (commanded, words) => {
    const rig = createRig();
    const opposite = () => commanded.map((part) => -part);
    expect(follow(rig, 950, commanded, opposite)).toEqual([]);
    expect(follow(rig, 50, commanded, opposite)).toEqual([
      `runaway: the base ${words} (for 1.00 s)`,
      `not_following: the base ${words} (for 1.00 s)`,
    ]);
    expect(rig.faults()[0].kind).toBe('bad');
    rig.driveFor(500, commanded);
    expect(rig.reaction()).toBe('report');
    rig.driveFor(50, commanded);
    expect(rig.faults()).toEqual([]);
  });

  test.each([
    ['that follows', go(0.3, 0.5), () => go(0.3, 0.5)],
    ['that is still braking, however gently', go(-0.9), (time) => go(0.9 - 0.25 * time)],
    ['that is still turning, ever less', go(0, -1.8), (time) => go(0, 1.8 - 0.5 * time)],
    ['that drifts a little', go(0.3, 0.5), () => go(0.3, -0.1)],
    ['that is hardly commanded', go(0.3, 0.1), () => go(0.3, -0.2)],
    ['that rocks to and fro', go(0.3), (time) => go(time % 1 < 0.75 ? -0.1 : 0.1)],
  ])('is not one %s', (_name, commanded, measure) => {
    expect(follow(createRig(), 3000, commanded, measure)).toEqual([]);
  });

  test('is one that has ceased to brake', () => {
    const measure = (time) => go(Math.max(0.3, 0.8 - time));
    expect(follow(createRig(), 2000, go(-0.8), measure)).toHaveLength(2);
  });

  test('is not a steered one that reverses, and so turns against its angle', () => {
    const rig = createRig({ angular_is_steering_angle: true });
    expect(follow(rig, 3000, go(-1, 0.4), () => go(-1, -1.5))).toEqual([]);
  });
});

describe('what the base does is set against what it is told', () => {
  test.each([
    [
      go(0.5),
      go(0.85),
      500,
      'runaway: the base moves at 0.85 m/s while commanded 0.50 m/s (for 0.50 s)',
    ],
    [
      go(0, 1),
      go(0, 1.7),
      500,
      'runaway: the base moves at 1.70 rad/s while commanded 1.00 rad/s (for 0.50 s)',
    ],
    [
      go(0.1),
      go(0.02, 0.05),
      2000,
      'not_following: the base moves at 0.02 m/s while commanded 0.10 m/s (for 2.00 s)',
    ],
    [
      go(0, 0.3),
      go(0),
      2000,
      'not_following: the base moves at 0.00 rad/s while commanded 0.30 rad/s (for 2.00 s)',
    ],
  ])('%j and %j', (commanded, measured, duration, text) => {
    const rig = createRig();
    follow(rig, duration, commanded, () => measured);
    expect(rig.faults()).toMatchObject([{ reaction: 'report', kind: 'bad', text }]);
  });

  test.each([
    [go(0.5), go(0.75)],
    [go(0, 1), go(0, 1.55)],
    [go(0.5), go(0, 0.1)],
    [go(0.09, 0.29), go(0)],
  ])('%j and %j are within its margins', (commanded, measured) => {
    expect(follow(createRig(), 2500, commanded, () => measured)).toEqual([]);
  });

  test('which in a replay is what the recorded gate sent', () => {
    const rig = createRig({ enforce: false });
    rig.interlock.hearRelayed(go(1), rig.now);
    expect(follow(rig, 5000, go(0), () => go(1))).toEqual([]);
  });

  test('which is what the gate sent, and not what Nav2 asked for', () => {
    expect(follow(createRig({ max_linear_speed: 0.2 }), 500, go(1), () => go(1))).toHaveLength(1);
  });

  test.each([{ enforce: false }, { enable_cmd_vel_filter: false }])(
    'but the reverse under %j',
    (settings) => {
      const rig = createRig({ max_linear_speed: 0.05, ...settings });
      expect(follow(rig, 1000, go(1), () => go(1))).toEqual([]);
      rig.wait(2050, () => {
        rig.drive(go(1));
        rig.interlock.gate.stop(rig.now);
        rig.interlock.hearOdometry(go(0), rig.now);
      });
      expect(rig.faults()).toMatchObject([{ source: 'not_following' }]);
    },
  );
});

// prettier-ignore
describe('a fault of the base', () => {
  test.each([['stop', 'S'], ['hold', 'H']])('is not cleared by its own %s', (reaction, mark) => {
    play({ rules: { not_following: { reaction, clear_time: 0 } } }, {
      nav2:  '5555555555555',
      odom:  '0000000000005',
      calls: '------------x',
      does:  '........XXXX.'.replaceAll('X', mark) });
  });

  test('of runaway is not either, and no reset ends it while the base runs on', () => {
    play({ rules: { runaway: { reaction: 'stop' } } }, {
      odom:  '55555000',
      calls: '----x--x',
      does:  '..SSSSS.' });
  });

  test('nor by its own slow, which ends when the base moves or is told to stand', () => {
    const rules = { not_following: { reaction: 'slow', max_linear_speed: 0.05, clear_time: 0 } };
    play({ rules }, { nav2: '555555555555', odom: '000000000001', does: '........sss.' });
    play({ rules }, { nav2: '555555555550', odom: '000000000000', does: '........sss.' });
  });

  test('ends when the odometry does', () => {
    play({}, { odom: '555---', does: '..rrr.' });
  });

  test('is not begun by a stop that comes before it has lasted', () => {
    expect(play({}, { calls: '-s', odom: '9999', does: '.SSS' }).faults()).toHaveLength(1);
  });

  test('is found on a steered base too', () => {
    play({ angular_is_steering_angle: true }, { odom: '555', does: '..r' });
  });

  test('is not counted through a gap in the odometry', () => {
    play({}, { odom: '55---555', does: '.......r' });
  });

  test('is not looked for while a person drives, or during a stop', () => {
    const rig = play({ ...MODE, rules: { autonomous_mode: { reaction: 'hold' } } }, {
      autonomous_mode: 'F----------------',
      hand:            '22222222222222222',
      odom:            '999bbbb0000000000',
      does:            'HHHHHHHHHHHHHHHHH' });
    expect(rig.faults()).toHaveLength(1);
    expect(play({}, { calls: 's', odom: '9999', does: 'SSSS' }).faults()).toHaveLength(1);
  });
});

test('a follow_path that outlives its navigation is reported', () => {
  const goals = { navigate_to_pose: '1aaaaa', follow_path: '111111' };
  const nav2 = '555555';
  const rig = play({}, { goals, nav2, does: '.....r' });
  expect(rig.faults()).toMatchObject([
    { kind: 'bad', text: 'orphan_goal: follow_path drives on, 1.25 s after its navigation ended' },
  ]);
  play({}, { goals: { ...goals, follow_path: '001111' }, nav2, does: '.....r' });
  play({}, { goals: { ...goals, follow_path: '000111' }, nav2, does: '......' });
  const dead = play(createRig({}, { nav2Overdue: () => 'no answer' }), {
    goals,
    nav2,
    does: 'HHHHHH',
  });
  expect(dead.reasons()).toEqual(['no answer']);
  play({}, { goals, nav2: '550', does: '......' });
});

// prettier-ignore
describe('rest, by odometry,', () => {
  const watched = (more) => ({
    odom_topic: 'odom',
    nav2_stop_timeout: 1,
    rules: { a: on('a', { reaction: 'hold', timeout: 0 }) },
    ...more,
  });

  test('is due within the budget, and is then confirmed', () => {
    const rig = play(watched(), { a: 'FT-', nav2: '5', odom: '553', does: '.HH' });
    const { rest } = rig.interlock;
    expect([rest.isAwaitingRest(), rest.restedAt()]).toEqual([true, undefined]);
    play(rig, { odom: '00', does: 'HH' });
    expect([rest.isAwaitingRest(), rest.restedAt()]).toEqual([false, rig.now - 500]);
    play(rig, { a: 'FT', does: '.H' });
    expect([rest.isAwaitingRest(), rest.restedAt()]).toEqual([true, undefined]);
  });

  test('is a stop while the robot moves after that, or begins to again', () => {
    const rig = play(watched(), {
      a:    'FT-------',
      nav2: '5',
      odom: '555550tt0',
      does: '.HHSSHSSH' });
    expect(rig.stops).toEqual([
      'the robot is moving (0.50 m/s, 0.00 rad/s) more than 0.50 s after it had to stop',
      'the robot is moving (0.00 m/s, 0.40 rad/s) more than 0.50 s after it had to stop',
    ]);
    expect(rig.interlock.rest.restedAt()).toBeUndefined();
  });

  test('is not doubted for one wild sample, or for creeping at the limit', () => {
    const rig = play(watched(), { a: 'FT--', odom: '0000', does: '.HHH' });
    for (const velocity of [go(9), go(0.02, 0.05), go(0.02, 0.05)]) {
      rig.interlock.hearOdometry(velocity, rig.now);
      rig.wait(50);
    }
    expect(rig.stops).toEqual([]);
  });

  test('is not known while odometry is silent', () => {
    const rig = play(watched(), { a: 'FT----F--', odom: '0-------0', does: '.HHHHSSS.' });
    expect(rig.stops).toEqual(['odom is silent, so the robot is not known to be at rest']);
  });

  test('is asked for anew by a stop that follows a hold', () => {
    const rig = play(watched(), { a: 'FT', odom: '00', calls: '-', does: '.H' });
    rig.call('stop');
    expect(rig.interlock.rest.isAwaitingRest()).toBe(true);
  });

  test.each([{ odom_topic: '' }, { enforce: false }])('is not looked for under %j', (more) => {
    play(watched(more), { a: 'FT-----', nav2: '2222222', odom: '2222222', does: '.HHHHHH' });
  });

  test('is not looked for while the controller starts, and then has its whole budget', () => {
    const rig = createRig(watched());
    rig.isStarting = true;
    play(rig, { odom: '5555', does: 'HHHH' });
    rig.isStarting = false;
    play(rig, { odom: '555', does: 'HHS' });
  });

  test('is not awaited of a robot that has not driven, or that drives', () => {
    const rig = play(watched(), { a: '------F', does: 'HHHHHH.' });
    expect(rig.interlock.rest.isAwaitingRest()).toBe(false);
  });

  test('is still due while the robot recovers', () => {
    play(watched({ recovery_hold: 5 }), { a: 'F', odom: '0005', does: '...S' });
  });

  test.each([
    ['comes first in manual mode',                '------', '222222', true],
    ['and then a person may drive round the gate','------', '202222', false],
    ['need not come if a person has taken over',  '-22222', '222222', false],
  ])('%s', (_name, hand, odom, isBlamed) => {
    const rig = play({ ...MODE, odom_topic: 'odom' }, { autonomous_mode: 'TF', hand, odom, does: '.SSSSS' });
    expect(rig.faults().some(({ kind }) => kind === 'escalation')).toBe(isBlamed);
  });

  test('is not waived by a manual command that does not pass', () => {
    play(watched(), { a: 'FT----', hand: '222222', does: '.HHHHS' });
  });

  test('has its whole budget when manual driving is ended, and no more when a stop only changes', () => {
    const rig = play({ ...MODE, odom_topic: 'odom' }, {
      autonomous_mode: 'F', hand: '222222', odom: '222222', calls: '----s-', does: 'SSSSSS' });
    const isBlamed = (it) => it.faults().some(({ source }) => source === 'robot');
    expect(isBlamed(rig)).toBe(false);
    expect(isBlamed(play(rig, { odom: '2', does: 'S' }))).toBe(true);
    expect(isBlamed(play({ ...MODE, odom_topic: 'odom' }, {
      autonomous_mode: 'TF--', odom: '2222', calls: '--s-', does: '.SSS' }))).toBe(true);
  });
});
