import { describe, expect, test } from 'vitest';
import { createInterlock } from '../../src/interlock/interlock.js';
import { unjudgeable } from '../../src/interlock/judgement.js';
import { OWN_RULES } from '../../src/interlock/policy.js';
import { faultOf } from '../../src/interlock/rule.js';
import { createRig, go, on, parametersOf, STILL, WALL } from './rig.js';
import { play } from './timeline.js';

const SLOW = { reaction: 'slow', max_linear_speed: 0.3 };
const HOLD = { reaction: 'hold' };
const MODE = { require_autonomous_mode: true, update_timeout: 0 };

/** At 0.8 m/s, with one rule on the topic `a`. */
function driving(rule, settings = {}) {
  const rig = createRig({ ...settings, rules: { a: on('a', { if_silent: 'ok', ...rule }) } });
  expect(rig.drive(go(0.8))).toEqual(go(0.8));
  return rig;
}

// prettier-ignore
describe('a reaction', () => {
  test.each([
    ['report', {},                        '.rr....r.', '888888888'],
    ['slow',   { max_linear_speed: 0.3 }, '.ss....s.', '833888838'],
    ['hold',   {},                        '.HH....H.', '800888808'],
    ['stop',   {},                        '.SS....S.', '800888808'],
  ])('of %s answers a bad value and silence alike', (reaction, keys, does, base) => {
    play({ rules: { a: on('a', { reaction, ...keys }) } },
         { a: 'FTEF----F', nav2: '888888888', does, base });
  });

  test('is in force until its rule is first heard', () => {
    play({ rules: { a: on('a') } }, {
      a:    '--F',
      nav2: '888',
      base: '008' });
  });

  test('gives way to a stricter one, and the lowest limit wins', () => {
    const rules = { a: on('a', { ...SLOW, max_linear_speed: 0.5 }), b: on('b', SLOW), c: on('c', HOLD), d: on('d') };
    play({ rules }, {
      a:    'FTTTTTTTF',
      b:    'FFTTTTTFF',
      c:    'FFFTTTFFF',
      d:    'FFFFTFFFF',
      nav2: '888888888',
      does: '.ssHSHss.',
      base: '853000358' });
  });

  test.each([[SLOW, '83333338'], [HOLD, '80000008']])('%j ends after its clear time of unbroken health', (rule, base) => {
    play({ rules: { a: on('a', { ...rule, clear_time: 0.75, if_silent: 'ok' }) } }, {
      a:    'FTFTFFFF',
      nav2: '88888888', base });
  });

  test.each([['report', '.r..'], ['stop', '.S..']])('of %s has no clear time', (reaction, does) => {
    play({ rules: { a: on('a', { reaction, clear_time: 5 }) } }, { a: 'FTFF', does });
  });

  test('of stop is followed by the recovery hold', () => {
    play({ recovery_hold: 0.5, rules: { a: on('a') } }, {
      a:    'FFFFFTFFF',
      nav2: '888888888',
      base: '008880008' });
  });
});

describe('the callback that learns of a fault', () => {
  test.each([{}, HOLD, { ...HOLD, direction: ['forward'] }])('sends zero for %j', (rule) => {
    const rig = driving(rule);
    expect(rig.hear('a', true)).toBe(true);
    expect(rig.base()).toEqual(STILL);
    rig.interlock.hearCommand('autonomous', go(0.8), rig.now);
    expect(rig.base()).toEqual(STILL);
  });

  test('slows, and lifts no limit that was in force', () => {
    const rules = { a: on('a', SLOW), b: on('b', { ...SLOW, max_linear_speed: 0.5 }) };
    const rig = createRig({ rules });
    rig.say('a', false);
    rig.say('b', false);
    rig.driveFor(100, go(0.8));
    rig.hear('a', true);
    expect(rig.base()[0]).toBeCloseTo(0.3);
    rig.hear('b', true);
    expect(rig.interlock.gate.limit().linear).toBe(0.3);
  });

  test('ends manual driving too, unless the rule allows it', () => {
    const rules = { a: on('a', { allows_manual: true }), b: on('b') };
    const rig = createRig({ ...MODE, rules });
    for (const topic of ['a', 'b', 'autonomous_mode']) rig.say(topic, false);
    rig.drive(go(0.4), 'manual');
    rig.hear('a', true);
    expect(rig.base()).toEqual(go(0.4));
    rig.hear('b', true);
    expect(rig.base()).toEqual(STILL);
  });

  test('is not that of a healthy message', () => {
    const rig = driving({});
    rig.say('a', false);
    expect(rig.sent).toEqual([go(0.8)]);
  });

  test('sends nothing for a report', () => {
    const rig = driving({ reaction: 'report' });
    rig.say('a', true);
    expect(rig.sent).toEqual([go(0.8)]);
  });
});

describe('a message is news', () => {
  test('if it changes what its rule says, and not if it repeats it', () => {
    const rig = driving({ if_silent: 'ok', tolerate: 0 });
    const news = [false, false, true, true, 'junk', 'junk', false].map((it) => rig.hear('a', it));
    expect(news).toEqual([true, false, true, false, true, false, true]);
  });

  test('if it only makes a fault doubtful', () => {
    const rig = driving({});
    rig.say('a', true);
    expect(rig.hear('a', false, { publisher: 'b' })).toBe(true);
  });

  test('if it only completes the sources', () => {
    const rig = createRig({ rules: { a: on('a', { min_sources: 2 }) } });
    rig.say('a', false);
    expect(rig.hear('a', false, { publisher: 'b' })).toBe(true);
  });

  test('if it will be stale before the next decision', () => {
    const rig = driving({});
    rig.say('a', false, { publisher: 'b' });
    expect(rig.hear('a', false, { age: 990 })).toBe(true);
  });
});

describe('a decision', () => {
  test('says when it will change by age alone, and is not used from then on', () => {
    const rig = createRig({ rules: { a: on('a', { ...HOLD, timeout: 0.06, clear_time: 0.02 }) } });
    const start = rig.now;
    rig.say('a', false);
    expect(rig.decision.changesAt).toBe(start + 20);
    rig.wait(20);
    expect(rig.decision.changesAt).toBe(start + 60);
    expect([59, 60].map((ms) => rig.interlock.isOutdated(start + ms))).toEqual([false, true]);
  });

  test('is not used for as long as a stall takes', () => {
    const { interlock, now, decision } = createRig();
    expect(decision.changesAt).toBe(Infinity);
    expect([50, 99].map((ms) => interlock.isOutdated(now + ms))).toEqual([false, true]);
  });

  test('denies, recovers and grants, and tells of each stop once', () => {
    const rig = createRig({ recovery_hold: 0.52, rules: { a: on('a') } });
    expect(rig.decision).toMatchObject({ permission: 'denied', isNewStop: false });
    rig.say('a', false);
    expect(rig.decision).toMatchObject({ permission: 'recovering', changesAt: rig.now + 520 });
    expect(rig.interlock.recoveryHold.healthySince()).toBe(rig.now);
    rig.wait(520);
    expect([rig.decision.permission, rig.interlock.isEngaged()]).toEqual(['granted', true]);
    const decide = () => rig.interlock.decide(rig.surroundings, rig.now);
    decide();
    rig.hear('a', true);
    expect([decide().isNewStop, decide().isNewStop]).toEqual([true, false]);
  });

  test('names the strictest fault first, and among equals the first cause', () => {
    const rig = createRig({ rules: { a: on('a', HOLD), b: on('b'), c: on('c') } });
    for (const topic of 'abc') rig.say(topic, false);
    for (const topic of 'acb') {
      rig.wait(10);
      rig.say(topic, true);
    }
    const began = rig.faults().map(({ source, since }) => [source, rig.now - since]);
    expect(began).toEqual([
      ['c', 10],
      ['b', 0],
      ['a', 20],
    ]);
  });

  test.each([
    [{ reaction: 'report' }, 'none'],
    [SLOW, 'slow'],
    [{ ...HOLD, direction: ['forward'] }, 'slow'],
    [HOLD, 'hold'],
    [{}, 'none'],
  ])('tells the statechart of %j that the restraint is %s', (rule, restraint) => {
    const rig = driving(rule);
    expect(rig.decision.verdict.restraint).toBe('none');
    rig.say('a', true);
    expect(rig.decision.verdict.restraint).toBe(restraint);
  });

  test('says of a clearing fault that it is over', () => {
    const rig = driving({ ...HOLD, clear_time: 2 });
    rig.say('a', true);
    expect(rig.reasons()).toEqual(['a is true']);
    rig.say('a', false);
    expect(rig.reasons()).toEqual(['a is true, which is over; it ends after 2.00 s of health']);
  });

  test('obeys what stands between the replicas', () => {
    const rig = driving({});
    rig.surroundings.reported = [faultOf(OWN_RULES.replica, { text: 'a rival leads' }, rig.now)];
    rig.assess();
    expect([rig.base(), rig.stops]).toEqual([STILL, ['a rival leads']]);
  });

  test('waits for each input that can stop the robot, for one age limit, and for no other', () => {
    const rules = { a: on('a'), b: on('b', { timeout: 0 }), c: on('c', { ...HOLD, timeout: 9 }) };
    const rig = createRig({ heartbeat_timeout: 2, rules });
    const heardAfter = (...times) =>
      times.map((ms) => rig.interlock.hasHeardInputs(rig.now - ms, rig.now));
    expect(heardAfter(1999, 2000)).toEqual([false, true]);
    rig.say('b', true);
    rig.say('a', false, { isHistory: true, age: 9000 });
    expect(heardAfter(999, 1000)).toEqual([false, true]);
    rig.say('a', false);
    expect(heardAfter(0)).toEqual([true]);
  });
});

describe('the gate stays shut', () => {
  test('when the statechart has left ACTIVE', () => {
    const { interlock, now, base, sent } = driving({});
    interlock.disengage(now);
    interlock.disengage(now);
    expect([base(), sent.length, interlock.isEngaged()]).toEqual([STILL, 2, false]);
    expect(interlock.gate.mode()).toBe('closed');
  });

  test('before the first decision', () => {
    const sent = [];
    const host = { send: (velocity) => sent.push(velocity) };
    const interlock = createInterlock(parametersOf(), host, 0);
    const judgement = unjudgeable('it is junk');
    interlock.wake(1000);
    interlock.hear(interlock.inputs[0], { judgement, publisher: 'a', sentAt: 0 }, 2000);
    interlock.hear(interlock.inputs[0], { judgement, publisher: 'a', sentAt: 0 }, 2000);
    interlock.open();
    interlock.hearCommand('autonomous', go(1), 2000);
    interlock.advance(true, 2000);
    expect([sent, interlock.isInCharge(), interlock.isOutdated(0)]).toEqual([[], false, true]);
  });

  test('once it is sealed', () => {
    const rig = driving({});
    rig.interlock.seal();
    expect(rig.drive(go(0.1))).toEqual(go(0.8));
    rig.interlock.gate.stop(rig.now);
    rig.assess();
    expect(rig.interlock.gate.mode()).toBe('closed');
  });

  test('where another process may have the base, and then nothing latches', () => {
    const rig = driving({ latch: true }, { stop_deceleration: 1, stop_pub_timeout: 0.01 });
    expect(rig.interlock.isInCharge()).toBe(true);
    rig.surroundings.isInCharge = false;
    rig.interlock.decide(rig.surroundings, rig.now);
    expect([rig.base(), rig.interlock.isInCharge()]).toEqual([STILL, false]);
    rig.assess();
    rig.interlock.gate.hush();
    rig.say('a', true);
    rig.driveFor(500, go(0.8));
    rig.freeze(1000);
    rig.say('a', false);
    expect([rig.sent.length, rig.latches(), rig.faults()]).toEqual([2, [], []]);
  });

  test('for a person too, where another process may have the base', () => {
    const rig = createRig(MODE);
    rig.say('autonomous_mode', false);
    rig.drive(go(0.4), 'manual');
    rig.surroundings.isInCharge = false;
    rig.assess();
    expect([rig.base(), rig.interlock.gate.mode()]).toEqual([STILL, 'closed']);
  });
});

// prettier-ignore
describe('manual commands', () => {
  test('pass only while the mode is definitely manual', () => {
    play(MODE, {
      autonomous_mode: '-TFEF-  ',
      nav2:            '88888888',
      hand:            '44444444',
      base:            '08404400' });
  });

  test('do not pass while the publishers of the mode disagree', () => {
    play(MODE, {
      'autonomous_mode':   'FFFF',
      'autonomous_mode b': '-T-F',
      hand:                '4444',
      base:                '4004' });
  });

  test('do not pass while a manual mode that holds is only clearing', () => {
    play({ ...MODE, rules: { autonomous_mode: { ...HOLD, clear_time: 0.5 } } }, {
      autonomous_mode: 'FTTT',
      hand:            '4444',
      does:            'HHH.',
      base:            '4000' });
  });

  test("pass a warning and an operator's hold, and keep to a slow", () => {
    play({ ...MODE, require_warning_heartbeat: true, rules: { a: on('a', SLOW) } }, {
      autonomous_mode:   'F----',
      warning_heartbeat: 'TFFFF',
      calls:             '--h--',
      a:                 'FFFTF',
      hand:              '44444',
      base:              '44434' });
  });

  test('do not pass a hold, a stop, or a call of stop', () => {
    play({ ...MODE, rules: { a: on('a', HOLD), b: on('b') } }, {
      autonomous_mode: 'F------',
      a:               'FTFFFFF',
      b:               'FFFTFFF',
      calls:           '-----sx',
      hand:            '4444444',
      base:            '4040404' });
  });

  test('do not pass for a rule that allows them, unless the mode is manual', () => {
    play({ rules: { a: on('a', { allows_manual: true }) } }, { a: 'TT', hand: '44', base: '00' });
  });
});

describe('a stop brakes on the opt-in ramp', () => {
  const settings = {
    stop_deceleration: 2,
    require_robot_state: true,
    require_autonomous_mode: true,
    require_safety_heartbeat: true,
    require_warning_heartbeat: true,
    safety_heartbeat_topic: 'safety',
    warning_heartbeat_topic: 'warning',
    estop_topics: ['button'],
  };
  const healthy = { robot_state: 'active', autonomous_mode: true, safety: true, warning: true };

  function speedAfter(faults, more = {}) {
    const rig = createRig({ ...settings, ...more });
    for (const entry of Object.entries({ ...healthy, button: false })) rig.say(...entry);
    expect(rig.driveFor(1500 - 250, go(0.8))).toEqual(go(0.8));
    for (const entry of Object.entries(faults)) rig.say(...entry);
    return rig.base()[0];
  }

  test.each([{ robot_state: 'idle' }, { autonomous_mode: false }, { warning: false }])(
    'for %j',
    (faults) => expect(speedAfter(faults)).toBeCloseTo(0.76),
  );

  test.each([{ safety: false }, { button: true }, { warning: false, safety: false }])(
    'never for %j',
    (faults) => expect(speedAfter(faults)).toBe(0),
  );

  test.each(['stop', 'hold'])('never for a call of %s', (request) => {
    const rig = driving({}, { stop_deceleration: 2 });
    rig.call(request);
    expect(rig.base()).toEqual(STILL);
  });

  test('never for a hold or a latch', () => {
    const rules = { warning_heartbeat: { ...HOLD, clear_time: 0 } };
    expect(speedAfter({ warning: false }, { rules })).toBe(0);
    expect(speedAfter({ warning: false }, { latch_on: ['warning_heartbeat'] })).toBe(0);
  });
});

describe('a command', () => {
  const stamped = (rig, age) => ({ stamp: WALL + rig.now - age, rosTime: WALL + rig.now });

  test('that cannot be read is a zero, and still shows that Nav2 is at work', () => {
    const rig = driving({});
    rig.driveFor(400, STILL);
    rig.drive(go(0.8));
    expect(rig.drive(undefined)).toEqual(STILL);
    expect(rig.interlock.commands.activity(rig.now)).toBe('moving');
  });

  test('that is too old is dropped, and reported for a while', () => {
    const rig = createRig({ cmd_vel_max_age: 0.2 });
    expect(rig.drive(go(0.1), 'autonomous', stamped(rig, 200))).toEqual(go(0.1));
    expect(rig.drive(go(0.2), 'autonomous', stamped(rig, 300))).toEqual(go(0.1));
    expect(rig.drive(go(0.3), 'autonomous', { stamp: 0, rosTime: WALL })).toEqual(go(0.3));
    expect(rig.drive(STILL, 'autonomous', stamped(rig, 300))).toEqual(STILL);
    rig.wait(4950);
    expect(rig.faults()).toMatchObject([
      {
        reaction: 'report',
        kind: 'stale',
        text: 'a command on cmd_vel was dropped: it was 0.30 s old (limit 0.20 s)',
      },
    ]);
    rig.wait(50);
    expect(rig.faults()).toEqual([]);
  });

  test('has an age limit of its own if it is manual, and by default only then', () => {
    const rig = createRig({ ...MODE, manual_cmd_vel_topic: 'joy' });
    rig.say('autonomous_mode', true);
    expect(rig.drive(go(0.1), 'autonomous', stamped(rig, 9000))).toEqual(go(0.1));
    rig.say('autonomous_mode', false);
    expect(rig.drive(go(0.2), 'manual', stamped(rig, 900))).toEqual(go(0.2));
    expect(rig.drive(go(0.3), 'manual', stamped(rig, 1100))).toEqual(go(0.2));
    rig.assess();
    expect(rig.reasons()[1]).toMatch('a command on joy was dropped');
  });

  test("ages by a simulator's clock, however slowly that runs", () => {
    const rig = createRig({ cmd_vel_max_age: 0.2, use_sim_time: true });
    rig.drive(go(0.1), 'autonomous', { stamp: 5000, rosTime: 5000 });
    rig.wait(400);
    expect(rig.drive(go(0.2), 'autonomous', { stamp: 5040, rosTime: 5040 })).toEqual(go(0.2));
    expect(rig.drive(go(0.3), 'autonomous', { stamp: 5040, rosTime: 5300 })).toEqual(go(0.2));
  });

  test('is reported when the next one fails to come in motion, and not at rest', () => {
    const rig = driving({});
    rig.drive(STILL);
    rig.wait(1000);
    expect(rig.faults()).toEqual([]);
    rig.drive(go(0.8));
    rig.wait(550);
    expect(rig.base()).toEqual(STILL);
    expect(rig.faults()).toMatchObject([
      {
        reaction: 'report',
        kind: 'timeout',
        text: 'commands ceased in motion, so zero was sent after 0.50 s (cmd_vel_timeout)',
      },
    ]);
  });

  test('is news unless it simply passes', () => {
    const rig = driving({});
    const isNews = () => rig.interlock.hearCommand('autonomous', go(0.8), rig.now);
    expect(isNews()).toBe(false);
    rig.say('a', true);
    expect(isNews()).toBe(true);
  });
});
