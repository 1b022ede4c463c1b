import { describe, expect, test } from 'vitest';
import { judgeRelease } from '../../src/sim/demo/judgeRelease.js';
import { judgeStop } from '../../src/sim/demo/judgeStop.js';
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
