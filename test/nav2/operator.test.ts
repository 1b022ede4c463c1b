import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { isMotion } from '../../src/sim/rig/happening.js';
import { INSTALL } from './installPackage.js';
import {
  ahead,
  allow,
  drive,
  expectFreshGoalToSucceed,
  farAway,
  realWorld,
  type RealWorld,
} from './realWorld.js';

/** Longer than the controller takes to bring Nav2 up, when it means to. */
const WATCH_MS = 6000;
const PAUSED = /was paused through its manager, and waits for the operator's RESUME or reset/;

/** The lines of the launch's log, by their own stamps. */
const linesSince = ({ system }: RealWorld, since: number, pattern: RegExp): string[] =>
  system
    .output()
    .split('\n')
    .filter(
      (line) => pattern.test(line) && Number(/\[(\d+\.\d+)\]/.exec(line)?.[1]) * 1000 >= since,
    );
const requestsSince = (world: RealWorld, since: number): string[] =>
  linesSince(world, since, /\[safety_controller\w*\]: Asked /);
const escalationsSince = ({ observer }: RealWorld, since: number) =>
  observer.all('escalate', since).filter(({ isRaised }) => isRaised);

function signal({ system }: RealWorld, name: string, signalName: NodeJS.Signals): number {
  const sentAt = Date.now();
  process.kill(system.pidsOf(name).at(-1)!, signalName);
  return sentAt;
}

async function callReset({ node, sandbox }: RealWorld): Promise<void> {
  const client = node.client('std_srvs/srv/Trigger', 'safety_controller/reset');
  await sandbox.until('reset to answer', () => client.call({}, 1000).catch(() => undefined));
}

/** The status names the reason, and with healthy inputs Nav2 stays in that state. */
async function expectLeftAlone(world: RealWorld, state: string, reason: RegExp): Promise<void> {
  const { observer, sandbox, controls } = world;
  await controls.set('estop', false);
  await controls.set('disabled', false);
  await sandbox.until(
    () => `the status to match ${reason}; it says: ${observer.reason()}`,
    () => reason.test(observer.reason()) && observer.input('robot_state') === 'active',
    60_000,
  );
  const since = Date.now();
  await sleep(WATCH_MS);
  expect(requestsSince(world, since)).toEqual([]);
  expect([observer.state(), await world.areServers(state)]).toEqual(['INACTIVE', true]);
  expect(observer.all('base', since).filter(isMotion)).toEqual([]);
}

async function stop(world: RealWorld): Promise<void> {
  const since = Date.now();
  await world.controls.set('estop', true);
  await world.sandbox.until('the stop', () => world.observer.all('state', since)[0]);
  await world.untilState('INACTIVE', 60_000);
}

/** Sends a goal when bt_navigator becomes active, as waitUntilNav2Active would let a script. */
async function expectEarlyGoalToRun(world: RealWorld, since: number): Promise<void> {
  const { observer, sandbox, operator } = world;
  await sandbox.until(
    'bt_navigator to be active',
    () =>
      observer
        .all('server', since)
        .some((it) => it.name === 'bt_navigator' && it.state === 'active'),
    90_000,
  );
  const goal = await operator.goTo(ahead(world, 1));
  expect((await goal?.ended)?.outcome).toBe('succeeded');
  const began = observer.all('goal', since).find(({ action }) => action === 'navigate_to_pose')!;
  const opened = observer.all('state', since).find(({ state }) => state === 'ACTIVE')!;
  expect(began.at, 'it came before the gate opened').toBeLessThan(opened.at);
  expect(observer.all('base', opened.at).find(isMotion)?.velocity.linear ?? 0).toBeLessThan(0.13);
}

describe('on a composed Nav2 with AMCL and sim time', () => {
  const world = realWorld({ use_sim_time: 'true' }, { localisation: 'amcl' });

  test('the bring-up leaves no error in the log', () => {
    expect(linesSince(world, 0, /\[ERROR\]/)).toEqual([]);
    expect(requestsSince(world, 0)).toEqual([expect.stringContaining('to PAUSE')]);
  });

  test('a goal that is sent as soon as bt_navigator is active runs, with no lurch', async () => {
    const since = Date.now();
    await world.controls.set('disabled', false);
    await expectEarlyGoalToRun(world, since);
  });

  test("the operator's PAUSE stands until their RESUME", async () => {
    await allow(world);
    await drive(world);
    const since = Date.now();
    expect(await world.operator.manage('PAUSE')).toBe(true);
    await expectLeftAlone(world, 'inactive', PAUSED);
    expect(await world.operator.manage('RESUME')).toBe(true);
    await allow(world);
    await expectFreshGoalToSucceed(world);
    expect(requestsSince(world, since)).toEqual([]);
  });

  test('their PAUSE during a stop stands, across a failover and a restart, until reset', async () => {
    await allow(world);
    await stop(world);
    await world.operator.manage('PAUSE');
    await expectLeftAlone(world, 'inactive', PAUSED);
    signal(world, 'safety_controller', 'SIGKILL');
    await expectLeftAlone(world, 'inactive', PAUSED);
    const since = signal(world, 'safety_controller', 'SIGKILL');
    signal(world, 'safety_controller_standby', 'SIGKILL');
    await world.sandbox.until('a new leader', () => linesSince(world, since, /Leading/)[0]);
    await expectLeftAlone(world, 'inactive', PAUSED);
    await callReset(world);
    await allow(world);
    await expectFreshGoalToSucceed(world);
  });

  test('their RESUME during a stop is put down, and our own pause is undone after a restart', async () => {
    await allow(world);
    await stop(world);
    let since = Date.now();
    expect(await world.operator.manage('RESUME')).toBe(true);
    await world.sandbox.until('the PAUSE', () => linesSince(world, since, /have been paused/)[0]);
    since = signal(world, 'safety_controller', 'SIGKILL');
    signal(world, 'safety_controller_standby', 'SIGKILL');
    await world.sandbox.until('a new leader', () => linesSince(world, since, /Leading/)[0]);
    await allow(world);
    await expectFreshGoalToSucceed(world);
  });

  test('a slow stop that makes progress is a warning, and no escalation', async () => {
    await allow(world);
    const since = Date.now();
    await world.controls.set('estop', true);
    while (world.observer.state() !== 'INACTIVE') {
      await sleep(150);
      signal(world, 'component_container_isolated', 'SIGSTOP');
      await sleep(900);
      signal(world, 'component_container_isolated', 'SIGCONT');
    }
    expect(linesSince(world, since, /Nav2 is slow to stop/)).toHaveLength(1);
    expect(escalationsSince(world, since)).toEqual([]);
  });

  test('a paused simulator is not taken for a dead server', async () => {
    await allow(world);
    const goal = await drive(world, world.operator.goTo(ahead(world, 2)));
    const since = Date.now();
    world.clock!.pause();
    await sleep(3000);
    world.clock!.resume();
    expect((await goal.ended).outcome).toBe('succeeded');
    expect(world.observer.all('state', since)).toEqual([]);
  });

  test('the nav2_simple_commander example learns of a stop, and arrives after it', async () => {
    const { sandbox, observer } = world;
    await allow(world);
    const { x, y } = ahead(world, -2);
    const patrol = sandbox.spawn([
      'bash',
      '-c',
      'source "$0" && exec python3 "$@"',
      `${INSTALL}/local_setup.bash`,
      resolve('clients/python/examples/patrol.py'),
      `${x},${y}`,
    ]);
    await sandbox.until('speed', () => observer.robot().velocity.linear > 0.3, 60_000);
    await stop(world);
    await allow(world);
    expect((await patrol.exited).code).toBe(0);
    expect(patrol.stdout()).toMatch(
      /^\S+: stopped, since the e-stop on estop is true.*\n\S+: succeeded\n$/,
    );
  });

  test('after their SHUTDOWN nothing is sent, and the container lives', async () => {
    await allow(world);
    await drive(world);
    const since = Date.now();
    expect(await world.operator.manage('SHUTDOWN')).toBe(true);
    await callReset(world);
    await expectLeftAlone(world, 'finalized', /was shut down/);
    expect(requestsSince(world, since)).toEqual([]);
    expect(world.system.output()).not.toMatch(/component_container\S+ process has died/);
  });
});

describe('on separate processes that respawn, with autostart off', () => {
  const world = realWorld({ autostart: 'False', use_composition: 'False', use_respawn: 'True' });

  test("we wait for the user's STARTUP, and their first goal runs", async () => {
    await expectLeftAlone(
      world,
      'unconfigured',
      /autostart off, and waits for the operator's STARTUP/,
    );
    const since = Date.now();
    const startUp = world.operator.manage('STARTUP');
    await expectEarlyGoalToRun(world, since);
    expect([await startUp, requestsSince(world, 0)]).toEqual([true, []]);
  });

  test("the operator's RESET stands until reset is called", async () => {
    await allow(world);
    expect(await world.operator.manage('RESET')).toBe(true);
    await expectLeftAlone(world, 'unconfigured', /was reset through its manager/);
    await callReset(world);
    await world.untilState('ACTIVE', 90_000);
    await expectFreshGoalToSucceed(world);
  });

  test('a leader that is killed and respawned costs one stop', async () => {
    const { observer, sandbox } = world;
    await allow(world);
    await drive(world);
    const killedAt = signal(world, 'safety_controller', 'SIGKILL');
    await sandbox.until('the stop', () => observer.all('state', killedAt)[0]);
    await world.untilState('ACTIVE');
    console.log(`active again ${Date.now() - killedAt} ms after the leader was killed`);
    const goal = await drive(world, world.operator.goTo(farAway(world)));
    expect((await goal.ended).outcome).toBe('succeeded');
    await sandbox.until('the lead to go back', () =>
      linesSince(world, killedAt, /\[safety_controller\]: ACTIVE/).at(0),
    );
    expect(linesSince(world, killedAt, /: Stop \d+:/)).toHaveLength(1);
    expect(requestsSince(world, killedAt)).toHaveLength(2);
  });

  test('a server that hangs escalates', async () => {
    await allow(world);
    const since = signal(world, 'planner_server', 'SIGSTOP');
    await world.controls.set('estop', true);
    await world.sandbox.until('escalate', () => escalationsSince(world, since)[0]);
    expect(world.observer.reason()).toMatch(/did not stop.*planner_server/);
    signal(world, 'planner_server', 'SIGCONT');
    await world.untilState('INACTIVE', 60_000);
  });

  test.for([
    ['controller_server', 600],
    ['velocity_smoother', 1500],
    ['bt_navigator', 1500],
  ] as const)(
    'a killed %s shuts the gate within %d ms, and is used again',
    async ([name, limit]) => {
      const { observer, sandbox } = world;
      await allow(world);
      await drive(world);
      const killedAt = signal(world, name, 'SIGKILL');
      const blamed = await sandbox.until('the gate to shut', () =>
        observer.all('reason', killedAt).find(({ text }) => text.includes(name)),
      );
      const zero = observer.all('base', killedAt).find((command) => !isMotion(command))!;
      await sandbox.until('the stop', () => observer.all('state', killedAt)[0]);
      await world.untilState('ACTIVE', 120_000);
      const [zeroMs, shutMs] = [zero.at - killedAt, blamed.at - killedAt].map(Math.round);
      console.log(
        `${name}: zero ${zeroMs} ms, shut ${shutMs} ms, active ${Date.now() - killedAt} ms`,
      );
      expect(Math.max(zeroMs, shutMs)).toBeLessThan(limit);
      expect(observer.all('base', blamed.at).filter(isMotion)).toEqual([]);
      await expectFreshGoalToSucceed(world);
    },
  );
});

describe('in direct mode, with an initial pose that comes too late', () => {
  const editParameters = (text: string): string =>
    text.replace(
      /^ {2}global_costmap:\n {4}ros__parameters:\n/m,
      '$&      initial_transform_timeout: 5.0\n',
    );
  const world = realWorld(
    { lifecycle_mode: 'direct' },
    { localisation: 'amcl', withoutInitialPose: true, editParameters },
  );

  test("Nav2's failed start-up is finished by the controller", async () => {
    await world.sandbox.until(
      'the failure',
      () => linesSince(world, 0, /Aborting bringup/)[0],
      120_000,
    );
    await world.setInitialPose();
    await allow(world);
    await expectFreshGoalToSucceed(world);
    expect(await world.operator.stateOf('waypoint_follower')).toBe('active');
    expect(escalationsSince(world, 0)).toEqual([]);
  });

  test("the operator's PAUSE during a stop stands until reset, which brings up every server", async () => {
    await allow(world);
    await stop(world);
    expect(await world.operator.manage('PAUSE')).toBe(true);
    await expectLeftAlone(world, 'inactive', PAUSED);
    await callReset(world);
    await allow(world);
    await expectFreshGoalToSucceed(world);
    expect(await world.operator.isManagerActive()).toBe(true);
  });
});
