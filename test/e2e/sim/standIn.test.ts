import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test } from 'vitest';
import { SERVER_NODES } from '../../../src/sim/nav2/nav2Schema.js';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { rigFor } from '../../support/index.js';

const FAR = { x: 9, y: 0 };

/** With no controller: the tests of the controller are worth only as much as these habits are real. */
async function startUnguarded(context, settings = {}) {
  const rig = await rigFor(context);
  rig.startRobot({ cmd_vel_topic: 'cmd_vel' });
  rig.startNav2(settings);
  await rig.sandbox.until('the bring-up', () => rig.operator.isManagerActive());
  const untilDriving = () =>
    rig.sandbox.until('full speed', () => rig.observer.robot().velocity.linear > 0.45);
  const cancelAll = async (action) => {
    const client = rig.node.client('action_msgs/srv/CancelGoal', `${action}/_action/cancel_goal`);
    await rig.sandbox.until(
      `${action} to take the cancel`,
      async () => (await client.call({}, 500).catch(() => undefined))?.goals_canceling.length,
    );
  };
  return { ...rig, untilDriving, cancelAll };
}

describe.concurrent('like Nav2, the stand-in', () => {
  test('resets and restarts everything when one bonded server is deactivated', async (context) => {
    const { sandbox, operator, observer } = await startUnguarded(context);
    const since = Date.now();
    await operator.changeState('planner_server', 'deactivate');

    const reached = (state) =>
      observer
        .all('server', since)
        .filter((each) => each.state === state)
        .map(({ name }) => name);
    await sandbox.until('the restart', () => reached('active').length === SERVER_NODES.length);
    context.expect(reached('unconfigured').toSorted()).toEqual(SERVER_NODES.toSorted());

    context.expect(await operator.manage('STARTUP')).toBe(false);
    context.expect(await operator.isManagerActive()).toBe(false);
    context.expect(await operator.stateOf('controller_server')).toBe('active');
  });

  test('leaves the base driving when its smoother goes down, and moves it with no goal afterwards', async (context) => {
    const { sandbox, operator, observer, untilDriving } = await startUnguarded(context, {
      bond_timeout: 0,
    });
    const goal = await operator.goTo(FAR);
    await untilDriving();
    await operator.changeState('velocity_smoother', 'deactivate');
    context.expect(await operator.manage('PAUSE')).toBe(true);
    context.expect((await goal.ended).outcome).toBe('aborted');
    context.expect(await operator.goTo(FAR)).toBeUndefined();
    context.expect(observer.all('offered').at(-1).velocity.linear).toBe(0.5);

    const since = Date.now();
    context.expect(await operator.manage('RESUME')).toBe(true);
    await sandbox.until('the replay', () => observer.all('offered', since).some(isMotion));
    context.expect(observer.liveGoals()).toEqual([]);
  });

  test('reports success when its path is cancelled, and goes on to the next waypoint', async (context) => {
    const { sandbox, operator, observer, untilDriving, cancelAll } = await startUnguarded(context);
    await operator.followRoute(Array(20).fill(FAR));
    await untilDriving();
    const legs = (status) =>
      observer
        .all('goal')
        .filter((each) => each.action === 'navigate_to_pose' && each.status === status);
    await sandbox.until('the false success', async () => {
      await cancelAll('follow_path');
      await sleep(200);
      return legs('succeeded').length > 0;
    });
    await sandbox.until('the next waypoint', () => legs('executing').length > 1);
  });

  test('blocks a PAUSE behind a live route, and drives on meanwhile', async (context) => {
    const { sandbox, operator, observer, untilDriving } = await startUnguarded(context);
    const route = await operator.followRoute([{ x: 2, y: 0 }]);
    await untilDriving();
    const pause = operator.manage('PAUSE');
    context.expect((await route.ended).outcome).toBe('aborted');
    context.expect(await pause).toBe(true);
    await sandbox.until(
      'the robot to be seen at the waypoint',
      () => observer.robot().pose.x > 1.7,
    );
  });
});
