import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import type { SentGoal } from '../../src/ros/actionClient.js';
import { judgeRelease } from '../../src/sim/demo/judgeRelease.js';
import { judgeStop } from '../../src/sim/demo/judgeStop.js';
import type { Report, Step } from '../../src/sim/demo/report.js';
import { isFault } from '../../src/sim/rig/happening.js';
import {
  ahead,
  allow,
  drive,
  expectFreshGoalToSucceed,
  expectHeld,
  farAway,
  OWN_CHECKS,
  realWorld,
} from './realWorld.js';

const CYCLES = Number(process.env.CYCLES ?? 50);
/** The smoother can replay old motion for a second after it is activated. */
const WATCH_MS = 1200;
const IN_THE_WALL = { x: 9.95, y: 0 };

function summarise(steps: Step[]): string {
  return [...new Set(steps.map(({ text }) => text))]
    .map((text) => {
      const times = steps.filter((step) => step.text === text).map(({ after }) => after ?? NaN);
      times.sort((a, b) => a - b);
      return `${text}: median ${times[times.length >> 1]?.toFixed(1)} ms, worst ${times.at(-1)?.toFixed(1)} ms`;
    })
    .join('\n');
}

describe('with the launch file as it comes', () => {
  const world = realWorld({});

  /** Presses the e-stop under a moving robot, releases it, and holds both to the budgets. */
  async function stopAndRelease(goal: SentGoal): Promise<Report> {
    const { controls, observer } = world;
    const since = Date.now();
    await controls.set('estop', true);
    await world.untilState('INACTIVE');
    expect((await goal.ended).outcome).not.toBe('succeeded');
    expect(await world.areServers('inactive')).toBe(true);
    const pressed = observer.all('input', since).find(isFault)!;
    // The tree's guard may fail before the cancel arrives. That ends the goal just as well.
    const happenings = observer.happenings.map((each) =>
      each.type === 'goal' && each.status === 'aborted' && each.action === 'navigate_to_pose'
        ? { ...each, status: 'canceled' as const }
        : each,
    );
    const stop = judgeStop(happenings, pressed);
    expectHeld(stop);

    await allow(world);
    await sleep(WATCH_MS);
    const released = observer.all('input', since).findLast((input) => !isFault(input))!;
    const release = judgeRelease(observer.happenings, released);
    expectHeld(release);
    expect(world.system.output()).not.toContain('CRITICAL FAILURE');
    return { steps: [...stop.steps, ...release.steps], checks: [] };
  }

  test('a stop during a waypoint route ends the route, not just its leg', async () => {
    await allow(world);
    const route = [ahead(world, 3), ahead(world, 4), ahead(world, 5)];
    await stopAndRelease(await drive(world, world.operator.followRoute(route)));
    await expectFreshGoalToSucceed(world);
  });

  test('a stop between two waypoints, when no leg is live, starts no further leg', async () => {
    const { controls, observer, sandbox } = world;
    await allow(world);
    const since = Date.now();
    const route = await world.operator.followRoute([ahead(world, 0.6), farAway(world)]);
    await sandbox.until('the first waypoint', () =>
      observer
        .all('goal', since)
        .some(({ action, status }) => action === 'navigate_to_pose' && status === 'succeeded'),
    );
    await controls.set('estop', true);
    await world.untilState('INACTIVE');
    expect((await route?.ended)?.outcome).toBe('canceled');
    const { x } = observer.robot().pose;
    await allow(world);
    await sleep(WATCH_MS);
    expect([observer.liveGoals(), observer.robot().pose.x]).toEqual([[], x]);
  });

  test(`${CYCLES} stops in mid-goal cause no reset and no motion on release`, async () => {
    await allow(world);
    const steps: Step[] = [];
    for (let cycle = 0; cycle < CYCLES; cycle++) {
      const goal = await drive(world);
      // Spread over the replanning period, so that some stops meet a new path.
      await sleep((cycle * 1000) / CYCLES);
      steps.push(...(await stopAndRelease(goal)).steps);
    }
    console.log(summarise(steps));
    await expectFreshGoalToSucceed(world);
  }, 1_800_000);

  test('a base that is stuck is reported, as no other test may be', async () => {
    const { operator, sandbox, system } = world;
    await allow(world);
    await operator.setFaults('sim_robot', ['stuck']);
    const goal = await operator.goTo(ahead(world, 1.5));
    await sandbox.until('the report', () => OWN_CHECKS.test(system.output()));
    await operator.setFaults('sim_robot', []);
    expect((await goal?.ended)?.outcome).toBe('succeeded');
    expect(system.takeNewLines().join('\n')).toContain('the base moves at 0.00 m/s');
  });

  test("a stop during the tree's recovery spin ends the spin and the goal", async () => {
    const { observer, sandbox } = world;
    await allow(world);
    const goal = await world.operator.goTo(IN_THE_WALL);
    await sandbox.until(
      'the recovery to spin the robot',
      () => observer.liveGoals().includes('spin') && observer.robot().velocity.angular > 0.5,
    );
    await stopAndRelease(goal!);
    await expectFreshGoalToSucceed(world);
  });
});
