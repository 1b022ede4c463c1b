import { expect, test } from 'vitest';
import { createGoalWatch } from '../../src/interlock/checks/goals.js';

// Each `true` lets a directed hold try afresh, so a false one makes two records of one blockage.
test.each([
  [
    'a goal is accepted, executed and cancelled',
    'backup',
    [1, 1, 1, 0],
    [true, false, false, false],
  ],
  ['a goal displaces another', 'navigate_to_pose', [1, 2, 1], [true, true, false]],
])('only a new goal is news when %s', (_, action, counts, expected) => {
  const goals = createGoalWatch({ activity: () => 'moving' });
  expect(
    counts.map((liveGoals, now) => goals.see({ action, liveGoals, wasAborted: false }, now)),
  ).toEqual(expected);
});
