import { describe, expect, test } from 'vitest';
import { judgeDocking } from '../../src/sim/demo/judgeDocking.js';
import { judgeRelease } from '../../src/sim/demo/judgeRelease.js';
import { judgeStop } from '../../src/sim/demo/judgeStop.js';
import { judgeVisit } from '../../src/sim/demo/judgeVisit.js';
import { formatReport, hasHeld } from '../../src/sim/demo/report.js';

const base = (at, linear) => ({ type: 'base', at, velocity: { linear, angular: 0 } });
const state = (at, name) => ({ type: 'state', at, state: name });
const goal = (at, status) => ({ type: 'goal', at, action: 'navigate_to_pose', status });
const server = (at, name) => ({ type: 'server', at, name: 'bt_navigator', state: name });

function failuresOf(judge, happenings) {
  const report = judge(Object.values(happenings).filter(Boolean), happenings.trigger);
  const failures = formatReport(report).filter((line) => line.includes('FAIL'));
  expect(hasHeld(report)).toBe(failures.length === 0);
  return failures;
}

describe("the demo's judgement of a stop", () => {
  const atTheLimits = {
    earlierZero: base(900, 0),
    trigger: { type: 'input', at: 1000, topic: 'estop', value: true },
    inFlight: base(1001, 0.5),
    zero: base(1050, 0),
    deactivating: state(1100, 'DEACTIVATING'),
    cancel: goal(1200, 'canceling'),
    rest: { type: 'motion', at: 1500, isMoving: false },
    inactive: state(3000, 'INACTIVE'),
  };

  test('holds with every step on its limit', () => {
    expect(failuresOf(judgeStop, atTheLimits)).toEqual([]);
  });

  test.for(['zero', 'deactivating', 'cancel', 'rest'])(
    'fails when %s is a millisecond late',
    (step) => {
      const late = { ...atTheLimits[step], at: atTheLimits[step].at + 1 };
      expect(failuresOf(judgeStop, { ...atTheLimits, [step]: late })).toEqual([
        expect.stringContaining(`${late.at - 1000} ms`),
      ]);
    },
  );

  test.for(['zero', 'deactivating', 'cancel', 'rest', 'inactive'])(
    'fails when %s never comes',
    (step) => {
      expect(failuresOf(judgeStop, { ...atTheLimits, [step]: undefined })[0]).toContain('never');
    },
  );

  test.for([
    ['after the zero', base(1060, 0.01)],
    ['reset', server(2000, 'cleaningup')],
    ['escalated', { type: 'escalate', at: 2000, isRaised: true }],
  ])('fails the check that says "%s"', ([text, extra]) => {
    expect(failuresOf(judgeStop, { ...atTheLimits, extra })).toEqual([
      expect.stringContaining(text),
    ]);
  });
});

describe("the demo's judgement of a release", () => {
  const atTheLimit = {
    trigger: { type: 'input', at: 1000, topic: 'estop', value: false },
    activating: state(1500, 'ACTIVATING'),
    up: server(2000, 'active'),
    active: state(16_000, 'ACTIVE'),
  };

  test('holds on the limit', () => {
    expect(failuresOf(judgeRelease, atTheLimit)).toEqual([]);
  });

  test.for([
    ['budget 15 s', { active: state(16_001, 'ACTIVE') }],
    ['only after Nav2 was up', { up: server(16_100, 'active') }],
    ['no goal ran', { resumed: goal(16_100, 'executing') }],
    ['no motion', { lurch: base(16_100, 0.2) }],
  ])('fails the line that says "%s"', ([text, change]) => {
    expect(failuresOf(judgeRelease, { ...atTheLimit, ...change })).toEqual([
      expect.stringContaining(text),
    ]);
  });
});

describe("the demo's judgement of a person's visit", () => {
  const person = (at, distance) => ({ type: 'person', at, distance });
  const permission = (at, name) => ({ type: 'permission', at, permission: name });
  const good = {
    near: person(1000, 2),
    slow: permission(1001, 'slow'),
    slowed: base(1300, 0.2),
    close: person(2000, 0.9),
    hold: permission(2001, 'hold'),
    zero: base(2050, 0),
    rest: { type: 'motion', at: 2500, isMoving: false },
    leaving: person(4000, 1.1),
    slowAgain: permission(4500, 'slow'),
    resumed: base(4550, 0.03),
    gone: person(5000, 2.3),
    drive: permission(5500, 'drive'),
    atSpeed: base(6200, 0.5),
  };
  const failuresWith = (changes) =>
    failuresOf(
      (happenings) =>
        judgeVisit(
          happenings.toSorted((a, b) => a.at - b.at),
          0,
        ),
      { ...good, ...changes },
    ).join('\n');

  test('passes one that is just in time', () => expect(failuresWith({})).toBe(''));

  test.each([
    [{ zero: base(2051, 0) }, 'zero velocity'],
    [{ slowed: undefined }, 'is slowed'],
    [{ creep: base(3000, 0.01) }, 'while the person was close'],
    [{ fast: base(4900, 0.3) }, 'while they were near'],
    [{ resumed: base(4550, 0.2) }, 'on a ramp'],
    [{ atSpeed: undefined }, 'back at full speed'],
    [{ stop: state(3000, 'DEACTIVATING') }, 'stayed ACTIVE'],
    [{ slowAgain: undefined }, 'the permission was'],
  ])('fails %j', (changes, text) => expect(failuresWith(changes)).toContain(text));
});

describe("the demo's judgement of a docking", () => {
  const front = (at, distance) => ({ type: 'front', at, distance });
  const docking = (at, status) => ({ type: 'goal', at, action: 'dock_robot', status });
  const sound = {
    blocked: front(1000, 0.49),
    zero: base(1050, 0),
    rest: { type: 'motion', at: 1300, isMoving: false },
    waiting: base(1500, 0),
    reversing: base(2000, -0.2),
    freed: front(3000, 0.5),
    begun: docking(3500, 'executing'),
    inField: front(4000, 0.49),
    approach: base(4100, 0.15),
    docked: docking(7000, 'succeeded'),
  };
  const judge = (happenings) => judgeDocking(happenings, 0);

  test('holds with every step on its limit', () => {
    expect(failuresOf(judge, sound)).toEqual([]);
  });

  test.for([
    [{ zero: base(1051, 0) }, 'zero velocity'],
    [{ waiting: base(1500, 0.01) }, 'no forward command'],
    [{ approach: base(4100, 0.16) }, 'no more than 0.15 m/s'],
    [{ approach: base(4100, 0) }, 'it drove on'],
    [{ docked: docking(7000, 'canceled') }, 'the robot is docked'],
    [{ stop: state(5000, 'DEACTIVATING') }, 'stayed ACTIVE'],
  ])('fails with %j', ([change, words]) => {
    expect(failuresOf(judge, { ...sound, ...change })).toEqual([expect.stringContaining(words)]);
  });
});
