import { Subject } from 'rxjs';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createCanceller } from '../../src/nav2/canceller.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Each action has a goal that ends so many milliseconds after its cancel, or has none. */
async function cancel(endsAfter) {
  const changes$ = new Subject();
  const start = performance.now();
  const asked = [];
  const actions = Object.entries(endsAfter).map(([name, delay]) => {
    let goals = delay === null ? 0 : 1;
    async function cancelAll() {
      asked.push(`${name} at ${performance.now() - start}`);
      setTimeout(() => changes$.next((goals = 0)), delay);
    }
    return { name, liveGoals: () => goals, cancelAll };
  });
  void createCanceller(actions, changes$)();
  await vi.runAllTimersAsync();
  return asked;
}

test('a tier is cancelled only when the goals above it have ended', async () => {
  expect(
    await cancel({ follow_path: 5, navigate_to_pose: 30, '/a/follow_waypoints': 20, mow: 10 }),
  ).toEqual([
    'mow at 0',
    '/a/follow_waypoints at 10',
    'navigate_to_pose at 30',
    'follow_path at 60',
  ]);
});

test('a goal that does not end holds up the next tier only briefly', async () => {
  expect(await cancel({ spin: 5, navigate_to_pose: 9000 })).toEqual([
    'navigate_to_pose at 0',
    'spin at 60',
  ]);
});

test('an action with no known goal is still asked, and costs no time', async () => {
  expect(await cancel({ navigate_to_pose: 5, dock_robot: null })).toEqual([
    'dock_robot at 0',
    'navigate_to_pose at 0',
  ]);
});
