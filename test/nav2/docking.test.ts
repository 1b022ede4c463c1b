import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { createActionClient, type ActionClient } from '../../src/ros/actionClient.js';
import { toWaypoint } from '../../src/sim/motion.js';
import { isMotion } from '../../src/sim/rig/happening.js';
import { holdsIn, type Holds } from './holds.js';
import { allow, expectFreshGoalToSucceed, realWorld } from './realWorld.js';

const REPLY_MS = 10_000;

// docking_server publishes past the smoother and the collision monitor, and no tree is above it.
describe.skipIf(process.env.ROS_DISTRO === 'humble')('docking, with AMCL', () => {
  const world = realWorld({}, { localisation: 'amcl' });
  let [dock, undock]: ActionClient[] = [];
  let holds: Holds;
  beforeAll(() => {
    dock = createActionClient(world.node, 'nav2_msgs/action/DockRobot', 'dock_robot');
    undock = createActionClient(world.node, 'nav2_msgs/action/UndockRobot', 'undock_robot');
    world.sandbox.defer(() => [dock, undock].forEach((client) => client?.close()));
    holds = holdsIn(world);
  });

  /** Resolves once the robot has passed the staging pose and is on its slow approach. */
  async function approachDock() {
    const { observer, sandbox } = world;
    await allow(world);
    const since = Date.now();
    const dock_pose = toWaypoint({ x: observer.robot().pose.x + 1.6, y: 0 });
    const goal = await dock!.send(
      {
        use_dock_id: false,
        dock_pose,
        dock_type: 'dock',
        navigate_to_staging_pose: true,
        max_staging_time: 60,
      },
      REPLY_MS,
    );
    const staged = await sandbox.until('the staging pose', () =>
      observer
        .all('goal', since)
        .find(({ action, status }) => action === 'navigate_to_pose' && status === 'succeeded'),
    );
    await sandbox.until('the approach', () => observer.all('base', staged.at + 700).some(isMotion));
    return goal!;
  }

  test('the robot docks and undocks through the gate', async () => {
    expect((await (await approachDock()).ended).outcome).toBe('succeeded');
    const docked = world.observer.robot().pose.x;
    const goal = await undock!.send({ dock_type: 'dock', max_undocking_time: 30 }, REPLY_MS);
    expect((await goal?.ended)?.outcome).toBe('succeeded');
    expect(world.observer.robot().pose.x).toBeLessThan(docked - 0.3);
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
