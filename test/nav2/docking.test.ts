import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { createActionClient, type ActionClient } from '../../src/ros/actionClient.js';
import { CREEP_SPEED, DOCK_RULES } from '../../src/sim/demo/dock.js';
import { formatReport } from '../../src/sim/demo/report.js';
import { SCENARIOS } from '../../src/sim/demo/scenarios.js';
import { ahead, isStill } from '../../src/sim/motion.js';
import { isMotion } from '../../src/sim/rig/happening.js';
import { holdsIn, type Holds } from './holds.js';
import { adding, allow, expectFreshGoalToSucceed, expectHeld, realWorld } from './realWorld.js';

const REPLY_MS = 10_000;

/** The demo's front field, and one all round, which only its muting lets the robot leave. */
const editParameters = adding(
  'safety_controller',
  ...Object.entries({
    ...DOCK_RULES,
    'rules.protective.topic': 'fields',
    'rules.protective.fault_when': 'msg.data >= 2',
    'rules.protective.reaction': 'hold',
    'rules.protective.muted_by': 'docking',
    'rules.protective.clear_time': 0.1,
  }).map(([name, value]) => `${name}: ${JSON.stringify(value)}`),
);

// docking_server publishes past the smoother and the collision monitor, and no tree is above it.
describe.skipIf(process.env.ROS_DISTRO === 'humble')('docking, with AMCL', () => {
  const world = realWorld({}, { localisation: 'amcl', editParameters });
  let undock: ActionClient;
  let holds: Holds;
  beforeAll(() => {
    undock = createActionClient(world.node, 'nav2_msgs/action/UndockRobot', 'undock_robot');
    world.sandbox.defer(() => undock.close());
    holds = holdsIn(world);
  });
  beforeEach(() => {
    holds.setField('clear');
    world.controls.dock.remove();
  });

  async function sendToDock(metres: number) {
    await allow(world);
    const goal = await world.operator.dockAt(ahead(world.observer.robot().pose, metres));
    expect(goal, 'the goal is accepted').toBeDefined();
    return goal!;
  }

  async function undockRobot() {
    const goal = await undock.send({ dock_type: 'dock', max_undocking_time: 30 }, REPLY_MS);
    return (await goal?.ended)?.outcome;
  }

  /** Resolves once the robot has passed the staging pose and is on its slow approach. */
  async function approachDock() {
    const { observer, sandbox } = world;
    const since = Date.now();
    const goal = await sendToDock(1.6);
    const staged = await sandbox.until('the staging pose', () =>
      observer
        .all('goal', since)
        .find(({ action, status }) => action === 'navigate_to_pose' && status === 'succeeded'),
    );
    await sandbox.until('the approach', () => observer.all('base', staged.at + 700).some(isMotion));
    return goal;
  }

  test('it docks and undocks with the field tripped, which holds it anywhere else', async () => {
    const { observer, operator, sandbox } = world;
    const goal = await approachDock();
    const since = Date.now();
    holds.setField('protective');
    expect((await goal.ended).outcome).toBe('succeeded');
    await holds.untilPermission('hold');
    const docked = observer.robot().pose.x;
    expect(await undockRobot(), observer.reason()).toBe('succeeded');
    expect(observer.robot().pose.x).toBeLessThan(docked - 0.3);

    const speeds = (type: 'offered' | 'base') =>
      observer.all(type, since).map(({ velocity }) => Math.abs(velocity.linear));
    expect(Math.max(...speeds('offered'))).toBeGreaterThan(CREEP_SPEED);
    expect(Math.max(...speeds('base'))).toBeLessThanOrEqual(CREEP_SPEED);

    const heldAt = await holds.untilPermission('hold');
    await sandbox.until('rest', () => isStill(observer.robot().velocity));
    const held = await operator.goTo(ahead(observer.robot().pose, 0.8));
    await sleep(2000);
    expect(observer.all('base', heldAt).filter(isMotion)).toEqual([]);
    holds.setField('clear');
    expect((await held?.ended)?.outcome).toBe('succeeded');
    expect(observer.all('state', since)).toEqual([]);
  });

  test('a passer-by on the drive to the staging pose does not end the mission', async () => {
    const { observer, sandbox } = world;
    const goal = await sendToDock(2.2);
    await sandbox.until('speed', () => observer.robot().velocity.linear > 0.3);
    holds.setField('protective');
    const heldAt = await holds.untilPermission('hold');
    await sleep(6000);
    expect(observer.all('base', heldAt).filter(isMotion)).toEqual([]);
    holds.setField('clear');
    expect((await goal.ended).outcome).toBe('succeeded');
    expect(observer.all('state', heldAt)).toEqual([]);
  });

  test('a wedged robot frees itself by backup, and docks', async () => {
    const report = await SCENARIOS.dock!.play(world);
    console.log(formatReport(report).join('\n'));
    expectHeld(report);
    expect(await undockRobot()).toBe('succeeded');
  });

  test.each([
    ['an e-stop', () => world.controls.set('estop', true), async () => {}],
    ['a hold', () => holds.call('hold'), () => holds.call('resume')],
  ])('%s on the approach is a stop, after which docking does not resume', async (_, begin, end) => {
    const { observer } = world;
    const goal = await approachDock();
    await begin();
    const stoppedAt = await holds.untilPermission('stop');
    expect((await goal.ended).outcome).toBe('canceled');
    await world.untilState('INACTIVE');
    await end();
    await allow(world);
    await sleep(1500);
    expect(observer.all('base', stoppedAt).filter(isMotion)).toEqual([]);
    expect(observer.isEscalated()).toBe(false);
    await expectFreshGoalToSucceed(world);
  });
});
