import { describe, test } from 'vitest';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { createTrial, FAR, QUICK_TO_ESCALATE } from './trial.js';

describe.concurrent('a stop', () => {
  test('holds when a cancel is accepted but the goal runs on', async (context) => {
    const trial = await createTrial(context, { lifecycleMode: 'direct' }, QUICK_TO_ESCALATE);
    const { observer, operator } = trial;
    trial.startNav2({ 'behavior_server:faults': ['ignore_cancel'] });
    await trial.untilState('ACTIVE');
    await operator.spin(1000);
    await trial.sandbox.until('the spin', () => isMotion(observer.robot()));
    const stoppedAt = await trial.stop();

    await trial.untilServers('inactive');
    await trial.untilEscalated(stoppedAt, 'spin');
    context.expect(isMotion(observer.all('offered').at(-1))).toBe(true);
    await operator.setFaults('behavior_server', []);
    await trial.untilState('INACTIVE');
    await trial.recover(stoppedAt);
  });

  test('ends a route that is between two waypoints, from Twist to TwistStamped', async (context) => {
    const trial = await createTrial(context, {
      lifecycleMode: 'auto',
      stamped: { nav2: false, base: true },
    });
    const { observer, operator } = trial;
    trial.startNav2();
    const route = await trial.drive(() => operator.followRoute([{ x: 1, y: 0 }, FAR]));
    await trial.sandbox.until('the first waypoint', () =>
      observer
        .all('goal')
        .some(({ action, status }) => action === 'navigate_to_pose' && status === 'succeeded'),
    );
    const stoppedAt = await trial.stop();

    context.expect((await route.ended).outcome).toBe('canceled');
    await trial.untilState('INACTIVE');
    await trial.recover(stoppedAt);
    trial.expectNoEscalation();
  });

  test('cancels the goals that a client sends meanwhile, and puts down a server that an operator activates', async (context) => {
    const trial = await createTrial(context, {
      lifecycleMode: 'direct',
      stamped: { nav2: true, base: true },
    });
    const { operator } = trial;
    trial.startNav2();
    await trial.drive();
    const stoppedAt = await trial.stop();
    await trial.untilState('INACTIVE');

    // In direct mode the behaviors and the waypoint follower stay active, and take goals.
    for (const send of [
      () => operator.spin(1000),
      () => operator.followRoute([FAR], 1000),
      () => operator.spin(-1000),
    ]) {
      context.expect((await (await send()).ended).outcome).toBe('canceled');
    }
    await trial.untilState('INACTIVE');
    context.expect(await operator.changeState('controller_server', 'activate')).toBe(true);
    await trial.untilServers('inactive');
    await trial.recover(stoppedAt);
    trial.expectNoEscalation();
  });

  test('undoes a RESUME, and an activation behind the back of a bonded manager', async (context) => {
    const trial = await createTrial(context, {
      lifecycleMode: 'auto',
      stamped: { nav2: true, base: false },
    });
    const { observer, operator } = trial;
    trial.startNav2();
    await trial.drive();
    const stoppedAt = await trial.stop();

    for (const activate of [
      () => operator.manage('RESUME'),
      () => operator.changeState('controller_server', 'activate'),
    ]) {
      await trial.untilState('INACTIVE');
      context.expect(await activate()).toBe(true);
      await trial.untilServers('inactive');
    }
    await trial.recover(stoppedAt);
    context.expect(observer.all('server').map(({ state }) => state)).not.toContain('cleaningup');
  });

  test('escalates when odometry shows that the robot has not stopped, or moves while it is said to be disabled', async (context) => {
    const trial = await createTrial(context, { lifecycleMode: 'auto' }, { stop_pub_timeout: 0 });
    const { observer, operator, sandbox } = trial;
    trial.startNav2();
    await trial.drive();
    await operator.setFaults('sim_robot', ['ignore_commands']);

    const { at: stoppedAt } = await trial.untilZero(trial.setInputs({ robot_state: 'disabled' }));
    await sandbox.until('escalate', () => observer.isEscalated());
    await trial.untilBlamed(/the robot is moving/);
    await operator.setFaults('sim_robot', []);
    await sandbox.until('escalate to fall', () => !observer.isEscalated());

    await operator.setFaults('sim_robot', ['creep']);
    await sandbox.until('escalate again', () => observer.isEscalated());
    await operator.setFaults('sim_robot', []);
    trial.setInputs({ robot_state: 'active' });
    await trial.recover(stoppedAt);
  });
});
