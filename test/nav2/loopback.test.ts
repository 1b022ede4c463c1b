import { describe, expect, test } from 'vitest';
import {
  allow,
  DEFAULT_MONITOR,
  drive,
  expectFreshGoalToSucceed,
  MONITOR_FAULT,
  realWorld,
} from './realWorld.js';

describe.skipIf(process.env.ROS_DISTRO === 'humble')("on Nav2's loopback simulator", () => {
  const world = realWorld(
    { use_sim_time: 'True', monitor_config: DEFAULT_MONITOR },
    { localisation: 'loopback' },
  );

  test('the robot drives, stops for an e-stop and drives again, with the default monitor', async () => {
    const { controls, observer, system } = world;
    await allow(world);
    const goal = await drive(world);
    const logged = system.output().length;
    await controls.set('estop', true);
    expect((await goal.ended).outcome).not.toBe('succeeded');
    await world.untilState('INACTIVE');
    expect(observer.robot().velocity.linear).toBe(0);
    await allow(world);
    await expectFreshGoalToSucceed(world);
    expect(observer.all('escalate').filter(({ isRaised }) => isRaised)).toEqual([]);
    expect(system.output().slice(logged)).not.toMatch(MONITOR_FAULT);
  });
});
