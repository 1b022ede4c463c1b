import { describe, expect, test } from 'vitest';
import { createActionClient } from '../../src/ros/actionClient.js';
import { toWaypoint } from '../../src/sim/motion.js';
import { ACTION_TYPES } from '../../src/sim/nav2/actionTypes.js';
import { isMotion } from '../../src/sim/rig/happening.js';
import {
  adding,
  ahead,
  allow,
  drive,
  expectFreshGoalToSucceed,
  realWorld,
  type RealWorld,
} from './realWorld.js';

function kill({ system }: RealWorld, name: string): number {
  const killedAt = Date.now();
  process.kill(system.pidsOf(name).at(-1)!, 'SIGKILL');
  return killedAt;
}

describe('with the shipped trees, and no standby', () => {
  const format = process.env.ROS_DISTRO === 'humble' ? 'v3' : 'v4';
  const trees = `$(find-pkg-share nav2_safety_controller)/behavior_trees/${format}`;
  const editParameters = adding(
    'bt_navigator',
    `default_nav_to_pose_bt_xml: ${trees}/navigate_to_pose.xml`,
    `default_nav_through_poses_bt_xml: ${trees}/navigate_through_poses.xml`,
  );
  const world = realWorld({ standby: 'false', respawn: 'false' }, { editParameters });

  test('both trees reach their goals', async () => {
    const action = 'navigate_through_poses';
    const client = createActionClient(world.node, ACTION_TYPES[action], action);
    world.sandbox.defer(() => client.close());
    await allow(world);
    await expectFreshGoalToSucceed(world);
    const poses = [ahead(world, 0.8), ahead(world, 1.6)].map(toWaypoint);
    const goal = await client.send({ poses }, 10_000);
    expect((await goal?.ended)?.outcome).toBe('succeeded');
  });

  test('the tree aborts when the controller is killed, and so does the next goal', async () => {
    const { observer, sandbox } = world;
    await allow(world);
    const goal = await drive(world);
    const killedAt = kill(world, 'safety_controller');
    expect((await goal.ended).outcome).toBe('aborted');
    console.log(`aborted ${Date.now() - killedAt} ms after the kill`);
    expect(world.system.output()).toContain('permission has been silent for 1000 ms');
    await sandbox.until('Nav2 to offer zero', () => !isMotion(observer.all('offered').at(-1)!));

    const since = Date.now();
    const next = await world.operator.goTo({ x: 0, y: 5 });
    expect((await next?.ended)?.outcome).toBe('aborted');
    expect(observer.all('offered', since).filter(isMotion)).toEqual([]);
    expect(observer.all('goal', killedAt).map(({ action }) => action)).not.toContain('spin');
  });
});

describe('with respawn and a standby', () => {
  const world = realWorld({ use_composition: 'False', use_respawn: 'True' });

  test('the standby stops the robot when the leader is killed, and the leader returns', async () => {
    const { observer, sandbox, system } = world;
    await allow(world);
    const goal = await drive(world);
    const killedAt = kill(world, 'safety_controller');
    expect((await goal.ended).outcome).not.toBe('succeeded');
    const zero = await sandbox.until('a zero', () =>
      observer.all('base', killedAt).find((command) => !isMotion(command)),
    );
    console.log(`zero ${(zero.at - killedAt).toFixed(0)} ms after the kill`);
    expect(zero.at - killedAt).toBeLessThan(200);

    await sandbox.until('the respawn', () => system.pidsOf('safety_controller').length === 2);
    await sandbox.until('the new leader to open the gate', () =>
      /\[safety_controller\]: ACTIVE/.test(system.output().split('process started').at(-1)!),
    );
    await world.untilState('ACTIVE');
    expect(observer.all('base', zero.at).filter(isMotion)).toEqual([]);
    expect(system.output()).not.toContain('CRITICAL FAILURE');
    await expectFreshGoalToSucceed(world);
  });

  test('a killed server stops the robot, which navigates again after its respawn', async () => {
    const { observer, sandbox } = world;
    await allow(world);
    await drive(world);
    const killedAt = kill(world, 'planner_server');
    const stopping = await sandbox.until('the stop', () => observer.all('state', killedAt)[0]);
    await world.untilState('ACTIVE', 120_000);
    console.log(
      `stopped after ${(stopping.at - killedAt).toFixed(0)} ms, active again after ${Date.now() - killedAt} ms`,
    );
    expect(observer.all('base', stopping.at).filter(isMotion)).toEqual([]);
    await expectFreshGoalToSucceed(world);
  });
});
