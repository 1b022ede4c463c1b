import { setTimeout as sleep } from 'node:timers/promises';
import type { SentGoal } from '../../ros/actionClient.js';
import { ahead, isStill, ORIGIN, STILL, type Point } from '../motion.js';
import { isFault, isMotion, type Happening } from '../rig/happening.js';
import { judgeDocking } from './judgeDocking.js';
import { judgeRelease } from './judgeRelease.js';
import { judgeStop } from './judgeStop.js';
import { FULL_SPEED, judgeVisit } from './judgeVisit.js';
import { BUDGETS, type Check, type Report } from './report.js';
import type { World } from './startWorld.js';
import { SWITCHES, type Switch } from './switches.js';

/** How long to watch for what must not happen. The smoother replays for a second. */
const WATCH_MS = 1200;
const PATIENCE_MS = 10_000;

export interface Scenario {
  title: string;
  play(world: World): Promise<Report>;
}

/** Resolves to whether the condition came true. What never happens is for the report to show. */
const eventually = (
  { sandbox }: World,
  condition: () => unknown,
  timeoutMs = PATIENCE_MS,
): Promise<boolean> =>
  sandbox.until('', condition, timeoutMs).then(
    () => true,
    () => false,
  );

/** Inside the room even after all the scenarios: real Nav2 finds no path into a wall. */
export const farAhead = ({ observer }: World): Point => ({ x: observer.robot().pose.x + 5, y: 0 });

const isAtFullSpeed = ({ observer }: World): boolean =>
  observer.robot().velocity.linear >= FULL_SPEED;

async function releaseAll({ controls }: World): Promise<void> {
  for (const name of Object.keys(SWITCHES) as Switch[]) await controls.set(name, false);
}

/** Releases every switch, and gets the robot up to speed. */
export async function startDriving(
  world: World,
  send = () => world.operator.goTo(farAhead(world)),
): Promise<SentGoal> {
  await releaseAll(world);
  world.controls.dock.remove();
  return driveOn(world, send);
}

async function driveOn(world: World, send: () => Promise<SentGoal | undefined>): Promise<SentGoal> {
  await world.untilState('ACTIVE');
  const goal = await send();
  if (!goal) throw new Error('Nav2 rejected a goal although the controller is ACTIVE');
  await world.sandbox.until('the robot to reach full speed', () => isAtFullSpeed(world));
  return goal;
}

/** Trips a switch under a moving robot, and judges the stop from the first input that turns bad. */
async function stop(
  world: World,
  name: Switch,
  goal: SentGoal,
): Promise<Report & { trigger: Happening }> {
  const { sandbox, observer } = world;
  const since = Date.now();
  let outcome: string | undefined;
  void goal.ended.then((ended) => (outcome = ended.outcome));
  await world.controls.set(name, true);
  await sandbox.until('an input to turn bad', () => observer.all('input', since).some(isFault));
  await eventually(
    world,
    // On a busy machine one topic can be read seconds behind another, so each is waited for.
    () =>
      outcome &&
      observer.state() === 'INACTIVE' &&
      observer.all('motion', since).length > 0 &&
      observer.all('base', since).some((command) => !isMotion(command)),
  );

  const trigger = observer
    .all('input', since)
    .filter(isFault)
    .reduce((a, b) => (b.at < a.at ? b : a));
  const isDown = await world.areServers('inactive');
  const { steps, checks } = judgeStop(observer.happenings, trigger);
  checks.push(
    { text: 'the goal ended as canceled', holds: outcome === 'canceled' },
    { text: "Nav2's servers say that they are inactive", holds: isDown },
  );
  return { trigger, steps, checks };
}

/** Releases a switch, and judges the way back from the last input that turns healthy. */
async function release(world: World, name: Switch): Promise<Report> {
  const { observer } = world;
  const since = Date.now();
  await world.controls.set(name, false);
  await eventually(world, () => observer.state() === 'ACTIVE', BUDGETS.recovery + PATIENCE_MS);
  await sleep(WATCH_MS);
  const trigger = observer.all('input', since).findLast((input) => !isFault(input));
  if (!trigger) throw new Error('no input turned healthy');
  const report = judgeRelease(observer.happenings, trigger);
  const drives =
    (await world.operator.goTo(farAhead(world))) !== undefined &&
    (await eventually(world, () => isAtFullSpeed(world)));
  return withChecks(report, { text: 'a new goal drives the robot', holds: drives });
}

const withChecks = ({ steps, checks }: Report, ...more: Check[]): Report => ({
  steps,
  checks: [...checks, ...more],
});

const checkReason = ({ observer }: World, cause: string): Check => ({
  text: `the status names ${cause}`,
  holds: observer.reason().includes(cause),
});

/** Puts a dock in the way of a goal. The robot is held, backs away, and is then sent to dock. */
export async function blockAndDock(world: World): Promise<Report> {
  const { observer, operator, controls, sandbox } = world;
  controls.dock.remove();
  const goal = await driveOn(world, () => operator.goTo(ahead(observer.robot().pose, 2.5)));
  const since = Date.now();
  const dock = controls.dock.placeAhead(1);
  const isAtRest = (): boolean => isStill(observer.robot().velocity);
  await sandbox.until('the front field to hold the robot', () => observer.permission() === 'hold');
  await sleep(WATCH_MS);
  const wasKept = observer.liveGoals().includes('navigate_to_pose');
  const named = checkReason(world, 'front_field');
  goal.cancel();
  await goal.ended;
  const backedUp = await (await operator.backUp(0.3, 0.25))?.ended;
  await eventually(world, isAtRest);
  const docked = backedUp?.outcome === 'succeeded' && (await (await operator.dockAt(dock))?.ended);
  if (docked) await eventually(world, () => isAtRest() && observer.liveGoals().length === 0);
  return withChecks(judgeDocking(observer.happenings, since), named, {
    text: 'the blocked goal was kept, until the operator cancelled it',
    holds: wasKept,
  });
}

/** Each can be played alone on a new world, or all in this order on one. */
export const SCENARIOS: Record<string, Scenario> = {
  activation: {
    title: 'The robot is enabled',
    async play(world) {
      const wasRejected = (await world.operator.goTo(farAhead(world))) === undefined;
      const report = await release(world, 'disabled');
      return withChecks(report, {
        text: 'a goal sent while it was disabled was rejected',
        holds: wasRejected,
      });
    },
  },

  estop: {
    title: 'The e-stop is pressed at 0.5 m/s',
    async play(world) {
      const report = await stop(world, 'estop', await startDriving(world));
      return withChecks(report, checkReason(world, 'estop'));
    },
  },

  sensor: {
    title: 'The laser goes silent on a waypoint route',
    async play(world) {
      const route = await startDriving(world, () =>
        world.operator.followRoute([farAhead(world), ORIGIN]),
      );
      const { trigger, ...report } = await stop(world, 'silentSensor', route);
      const disabled = world.observer
        .all('input', trigger.at)
        .find(({ value }) => value === 'disabled');
      report.steps.push(
        {
          text: 'the last scan; the monitor waits 2 s',
          after: world.observer.lastScanAt() - trigger.at,
        },
        { text: 'robot-state disables the robot', after: disabled && disabled.at - trigger.at },
      );
      return withChecks(report, checkReason(world, 'safety_heartbeat'));
    },
  },

  manual: {
    title: 'The operator switches to manual and reverses',
    async play(world) {
      const { observer, controls } = world;
      const { trigger, ...report } = await stop(world, 'manual', await startDriving(world));
      const since = Date.now();
      controls.steer({ linear: -0.2, angular: 0 });
      await eventually(world, () => observer.robot().velocity.linear === -0.2);
      const wasRejected = (await world.operator.goTo(farAhead(world))) === undefined;
      controls.steer(STILL);
      const hasStopped = await eventually(world, () => observer.robot().velocity.linear === 0);
      const moved = observer.all('motion', since).find(({ isMoving }) => isMoving);
      report.steps.push({
        text: 'the joystick moves the robot',
        after: moved && moved.at - trigger.at,
      });
      return withChecks(
        report,
        checkReason(world, 'autonomous_mode'),
        {
          text: "only the joystick's commands reached the base",
          holds:
            hasStopped && observer.all('base', since).every(({ velocity }) => velocity.linear <= 0),
        },
        { text: 'a goal sent meanwhile was rejected', holds: wasRejected },
      );
    },
  },

  recovery: {
    title: 'The e-stop is released after it interrupted a goal',
    async play(world) {
      const interruption = await stop(world, 'estop', await startDriving(world));
      const wasClean = interruption.checks.every(({ holds }) => holds);
      return withChecks(await release(world, 'estop'), {
        text: 'the interrupted goal had been cancelled',
        holds: wasClean,
      });
    },
  },

  person: {
    title: 'A person walks up to the robot, and away again',
    async play(world) {
      const { observer, controls } = world;
      const goal = await startDriving(world);
      let hasEnded = false;
      void goal.ended.then(() => (hasEnded = true));
      const since = Date.now();
      controls.person.visit();
      await eventually(world, () => observer.permission() === 'hold');
      await eventually(world, () => !controls.person.position());
      await eventually(
        world,
        () =>
          observer.permission() === 'drive' &&
          isAtFullSpeed(world) &&
          (observer.all('base').at(-1)?.velocity.linear ?? 0) >= FULL_SPEED,
      );
      return withChecks(
        judgeVisit(observer.happenings, since),
        {
          text: 'the status named person_close',
          holds: observer.all('reason', since).some(({ text }) => text.includes('person_close')),
        },
        { text: 'the same goal is still live', holds: !hasEnded },
      );
    },
  },

  dock: {
    title: 'The robot is blocked, backs away, and docks with its field muted',
    play: (world) => releaseAll(world).then(() => blockAndDock(world)),
  },
};
