import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { isStill, type Point } from '../../src/sim/motion.js';
import { isMotion } from '../../src/sim/rig/happening.js';
import { holdsIn, withFields, type Holds } from './holds.js';
import {
  ahead,
  allow,
  DEFAULT_MONITOR,
  drive,
  expectFreshGoalToSucceed,
  MONITOR_FAULT,
  realWorld,
  type RealWorld,
} from './realWorld.js';

const SEED = Number(process.env.SEED ?? 1);
const HOLDS = 20;
const [SHORTEST_S, LONGEST_S] = [0.2, 60];
const [ZERO_MS, REST_MS] = [50, 500];
const ROUTE = [
  { x: 6, y: 0 },
  { x: 6, y: 6 },
  { x: 0, y: 6 },
  { x: -6, y: 3 },
  { x: 0, y: 0 },
];
/** Signs of a recovery. Clearing a costmap is one, though it is no action. */
const RECOVERY = /Failed to make progress|clear entirely|Running (spin|backup|wait)/;

/** Lehmer's generator. */
function seeded(seed: number): () => number {
  let state = seed * 7919;
  return () => (state = (state * 48271) % 0x7fffffff) / 0x7fffffff;
}

const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

const untilFaster = ({ sandbox, observer }: RealWorld, speed: number) =>
  sandbox.until(`${speed} m/s`, () => observer.robot().velocity.linear > speed);

/** Holds a moving robot, requires that it stands throughout, and gives the time to its zero. */
async function holdFor(world: RealWorld, holds: Holds, ms: number, by: 'rule' | 'operator') {
  const { observer, sandbox } = world;
  const since = Date.now();
  if (by === 'rule') holds.setField('protective');
  else await holds.call('hold');
  const heldAt = await holds.untilPermission('hold');
  await sandbox.until('rest', () => isStill(observer.robot().velocity));
  const restingAt = observer.robot().pose;
  await sleep(Math.max(0, heldAt + ms - Date.now()));

  const commands = observer.all('base', since);
  const zero = commands.find((command) => !isMotion(command));
  expect(zero?.at, 'the first zero').toBeLessThan(heldAt + ZERO_MS);
  expect(observer.all('base', heldAt).filter(isMotion), 'motion in a hold').toEqual([]);
  expect(distance(observer.robot().pose, restingAt), 'drift in a hold').toBeCloseTo(0, 6);
  expect(observer.robot().pose.heading, 'a turn in a hold').toBeCloseTo(restingAt.heading, 6);
  expect(holds.permissions.at(-1), observer.reason()).toEqual({ word: 'hold', at: heldAt });
  if (by === 'rule') holds.setField('clear');
  else await holds.call('resume');
  await holds.untilPermission('drive');
  return zero!.at - since;
}

describe('under our trees, with AMCL, sim time and the default monitor', () => {
  const world = realWorld(
    { use_sim_time: 'True', monitor_config: DEFAULT_MONITOR },
    { localisation: 'amcl', editParameters: withFields },
  );
  let holds: Holds;
  beforeAll(() => {
    holds = holdsIn(world);
  });
  beforeEach(() => holds.setField('clear'));

  /** Disturbs a goal under way, which must succeed with no stop in between. */
  async function expectToRideOut(disturb: () => Promise<unknown>): Promise<void> {
    await allow(world);
    const goal = await drive(world);
    const since = Date.now();
    await disturb();
    await sleep(2000);
    await untilFaster(world, 0.45);
    expect(world.observer.all('state', since), world.observer.reason()).toEqual([]);
    goal.cancel();
    expect((await goal.ended).outcome).toBe('canceled');
  }

  test(`a route of five waypoints survives ${HOLDS} holds (seed ${SEED})`, async () => {
    const { observer, system } = world;
    const random = seeded(SEED);
    const longest = Math.floor(random() * HOLDS);
    const arrivals: Point[] = [];
    await allow(world);
    const [since, logged] = [Date.now(), system.output().length];
    const actions = new Set<string>();
    observer.onHappening((each) => {
      if (each.type !== 'goal') return;
      actions.add(each.action);
      const hasArrived = each.action === 'navigate_to_pose' && each.status === 'succeeded';
      if (hasArrived) arrivals.push(observer.robot().pose);
    });

    const route = await drive(world, world.operator.followRoute(ROUTE));
    const [lengths, zeros]: [number[], number[]] = [[], []];
    for (let index = 0; index < HOLDS; index++) {
      const exponent = index === longest ? 1 : random();
      const seconds = SHORTEST_S * (LONGEST_S / SHORTEST_S) ** exponent;
      const zero = await holdFor(world, holds, seconds * 1000, index % 4 ? 'rule' : 'operator');
      if (index % 4) zeros.push(zero);
      lengths.push(seconds);
      expect(observer.liveGoals()).toContain('follow_waypoints');
      await untilFaster(world, 0.05);
      await sleep(random() * 3000);
      // Not while it stands at a waypoint: a hold is to meet a moving robot.
      await untilFaster(world, 0.05);
    }

    const { outcome, result } = await route.ended;
    console.log(`held for ${lengths.map((each) => each.toFixed(1)).join(', ')} s`);
    console.log(`the slowest zero came ${Math.max(...zeros).toFixed(1)} ms after its message`);
    expect([outcome, result.missed_waypoints]).toEqual(['succeeded', []]);
    expect(arrivals).toHaveLength(ROUTE.length);
    for (const [index, point] of ROUTE.entries()) {
      expect(distance(arrivals[index]!, point), `waypoint ${index}`).toBeLessThan(0.6);
    }
    expect([...actions].sort()).toEqual(['follow_path', 'follow_waypoints', 'navigate_to_pose']);
    expect(system.output().slice(logged)).not.toMatch(RECOVERY);
    expect(system.output().slice(logged)).not.toMatch(MONITOR_FAULT);
    expect(holds.permissions.filter(({ word, at }) => word === 'stop' && at > since)).toEqual([]);
  }, 1_200_000);

  test('wherever a hold falls in the replanning period, follow_path ends', async () => {
    const { observer, sandbox } = world;
    await expectToRideOut(async () => {
      // A release plans at once, so these steps pass over the moment at which the path is sent.
      for (let delay = 0; delay < 120; delay += 3) {
        await holds.call('hold');
        await sandbox.until(
          'follow_path to end',
          () => !observer.liveGoals().includes('follow_path'),
        );
        await sleep(300);
        expect(observer.liveGoals(), `${delay} ms`).toEqual(['navigate_to_pose']);
        await holds.call('resume');
        await holds.untilPermission('drive');
        await sleep(delay);
      }
    });
  });

  test('a goal that is sent in a hold waits, and a stop in that hold ends it', async () => {
    const { observer, controls } = world;
    await allow(world);
    await holds.call('hold');
    const since = await holds.untilPermission('hold');
    const goal = await world.operator.goTo(ahead(world, 1));
    await sleep(1500);
    expect(observer.liveGoals()).toEqual(['navigate_to_pose']);
    await controls.set('estop', true);
    expect((await goal?.ended)?.outcome).not.toBe('succeeded');
    await world.untilState('INACTIVE');
    await holds.call('resume');
    await allow(world);
    await sleep(1500);
    expect([observer.liveGoals(), observer.all('base', since).filter(isMotion)]).toEqual([[], []]);
  });

  test('a passer-by in a recovery halts it, and keeps the goal', async () => {
    const { observer, sandbox } = world;
    await allow(world);
    // There is no path into a wall.
    const goal = await world.operator.goTo({ x: 9.95, y: 0 });
    const isSpinning = () => observer.liveGoals().includes('spin');
    await sandbox.until(
      'the spin',
      () => isSpinning() && observer.robot().velocity.angular > 0.3,
      60_000,
    );
    const since = Date.now();
    await holdFor(world, holds, 2500, 'rule');
    expect(observer.all('state', since), observer.reason()).toEqual([]);
    expect([isSpinning(), observer.liveGoals()]).toEqual([
      false,
      expect.arrayContaining(['navigate_to_pose']),
    ]);
    goal!.cancel();
    expect((await goal!.ended).outcome).toBe('canceled');
  });

  test('after a hold and a turn on the spot it sets off at 0.5 m/s²', async () => {
    const { observer } = world;
    await allow(world);
    holds.setField('protective');
    const since = await holds.untilPermission('hold');
    const sending = world.operator.goTo(ahead(world, -3));
    await sending;
    holds.setField('clear');
    const goal = await drive(world, sending);
    goal.cancel();
    await goal.ended;

    const commands = observer.all('base', since).filter(isMotion);
    const setOff = commands.find(({ velocity }) => velocity.linear > 0)!;
    expect(setOff.at - commands[0]!.at, 'the turn').toBeGreaterThan(1000);
    // The steepest stretch, since Nav2 itself slows in the curve.
    const steepest = (type: 'offered' | 'base', span: number): number => {
      const all = observer.all(type, since);
      const slopes = all.slice(span).map((to, index) => {
        const from = all[index]!;
        return (1000 * (to.velocity.linear - from.velocity.linear)) / (to.at - from.at);
      });
      return Math.max(...slopes);
    };
    const [offered, passed] = [steepest('offered', 4), steepest('base', 8)];
    console.log(`Nav2 set off at ${offered.toFixed(2)} m/s², and the base at ${passed.toFixed(2)}`);
    expect(offered).toBeGreaterThan(0.8);
    expect(passed).toBeCloseTo(0.5, 1);
  });

  test('a slow keeps the goal, at its limit', () =>
    expectToRideOut(async () => {
      holds.setField('near');
      await holds.untilPermission('slow');
      await sleep(REST_MS);
      const since = Date.now();
      await sleep(3000);
      const speeds = world.observer.all('base', since).map(({ velocity }) => velocity.linear);
      expect(Math.max(...speeds)).toBeCloseTo(0.2);
      holds.setField('clear');
    }));

  test.each(['safety_controller', 'safety_monitor'])('a pause of %s keeps the goal', (name) =>
    expectToRideOut(async () => {
      const pid = world.system.pidsOf(name).at(-1)!;
      process.kill(pid, 'SIGSTOP');
      await sleep(300).finally(() => process.kill(pid, 'SIGCONT'));
    }),
  );

  test('a pause of the simulator keeps the goal', () =>
    expectToRideOut(async () => {
      world.clock!.pause();
      await sleep(5000);
      world.clock!.resume();
    }));
});

describe("under Nav2's own trees", () => {
  const world = realWorld({ guard_trees: 'false' }, { editParameters: withFields });
  let holds: Holds;
  beforeAll(() => {
    holds = holdsIn(world);
  });
  beforeEach(() => holds.setField('clear'));

  /** Runs `obstruct` until the goal has ended, which a stop must have brought about in time. */
  async function expectStopBeforeRecovery(obstruct: () => Promise<unknown>): Promise<void> {
    const { observer, system } = world;
    await allow(world);
    const goal = await drive(world);
    const [since, logged] = [Date.now(), system.output().length];
    while (observer.all('state', since).length === 0 && Date.now() - since < 30_000)
      await obstruct();
    const stopping = observer.all('state', since)[0];
    expect(stopping?.state).toBe('DEACTIVATING');
    console.log(`a stop after ${(stopping!.at - since).toFixed(0)} ms: ${observer.reason()}`);
    expect((await goal.ended).outcome).toBe('canceled');
    expect(system.output().slice(logged)).not.toMatch(RECOVERY);
    holds.setField('clear');
    await world.untilState('ACTIVE');
    await expectFreshGoalToSucceed(world);
  }

  test('a hold of 3 s keeps the goal, and its release is a ramp', async () => {
    const { observer } = world;
    await allow(world);
    const goal = await drive(world, world.operator.goTo(ahead(world, 3)));
    const since = Date.now();
    await holdFor(world, holds, 3000, 'rule');
    expect((await goal.ended).outcome).toBe('succeeded');
    expect(observer.all('state', since)).toEqual([]);
    const [offered, passed] = (['offered', 'base'] as const).map(
      (type) => observer.all(type, since + 3000).find(isMotion)!.velocity.linear,
    );
    expect(offered).toBeGreaterThan(0.45);
    expect(passed).toBeLessThan(0.15);
  });

  test('a long hold is a stop before any recovery', () =>
    expectStopBeforeRecovery(async () => {
      holds.setField('protective');
      await sleep(100);
    }));

  test('so are short holds with no progress between them', () =>
    expectStopBeforeRecovery(async () => {
      holds.setField('protective');
      await sleep(2000);
      holds.setField('clear');
      await sleep(250);
    }));
});
