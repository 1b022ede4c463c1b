import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test } from 'vitest';
import { MANAGER_NODE } from '../../../src/sim/nav2/nav2Schema.js';
import { createTrial } from './trial.js';

const BOND_CHECK_MS = 250;

describe.concurrent('the lifecycle manager', () => {
  test.for(['auto', 'manager'] as const)(
    'is gone round in a stop when it has left, in %s mode',
    async (lifecycleMode, context) => {
      const trial = await createTrial(context, { lifecycleMode });
      trial.startNav2({}, ['--without', MANAGER_NODE]);
      const manager = trial.startNav2({}, ['--only', MANAGER_NODE]);
      await trial.drive();
      await manager.stop();
      const stoppedAt = await trial.stop();

      await trial.untilState('INACTIVE');
      await trial.untilServers('inactive');
      // Only `auto` may start Nav2 without it.
      if (lifecycleMode === 'manager') {
        await trial.untilBlamed(
          new RegExp(`${MANAGER_NODE} is absent`),
          trial.setInputs({ estop: false }),
        );
        trial.startNav2({}, ['--only', MANAGER_NODE]);
      }
      await trial.recover(stoppedAt);
    },
  );

  test('is gone round when it is blocked, and its late reset is a stop like any other', async (context) => {
    const trial = await createTrial(context, { lifecycleMode: 'auto' });
    trial.startNav2();
    await trial.drive();
    await trial.operator.setFaults(MANAGER_NODE, ['block']);
    const stoppedAt = await trial.stop();

    await trial.untilState('INACTIVE');
    await trial.untilServers('inactive');
    const releasedAt = trial.setInputs({ estop: false });
    await trial.untilBlamed(new RegExp(`${MANAGER_NODE} does not answer`), releasedAt);
    await trial.recover(stoppedAt);

    const unblockedAt = Date.now();
    await trial.operator.setFaults(MANAGER_NODE, []);
    await trial.untilBlamed(/Nav2 went down/, unblockedAt);
    await trial.recover((await trial.untilZero(unblockedAt)).at);
    trial.expectNoEscalation();
  });

  test('is not waited for when it loses its replies', async (context) => {
    const trial = await createTrial(context, { lifecycleMode: 'auto' });
    trial.startNav2({ [`${MANAGER_NODE}:faults`]: ['lose_replies'] });
    await trial.drive();
    const stoppedAt = await trial.stop();

    await trial.untilState('INACTIVE');
    await trial.untilServers('inactive');
    await trial.recover(stoppedAt);
    trial.expectNoEscalation();
  });

  test('is not left with the broken bonds of a failed PAUSE, which would reset Nav2', async (context) => {
    const trial = await createTrial(context, { lifecycleMode: 'auto' });
    trial.startNav2();
    await trial.drive();
    await trial.operator.setFaults(MANAGER_NODE, ['miss_states']);
    const stoppedAt = await trial.stop();

    await trial.untilState('INACTIVE');
    await trial.operator.setFaults(MANAGER_NODE, []);
    await trial.recover(stoppedAt);
    const states = trial.observer.all('server', stoppedAt).map(({ state }) => state);
    context.expect(states).not.toContain('cleaningup');
  });

  test('has its restart of the stack undone during a stop', async (context) => {
    const trial = await createTrial(context, { lifecycleMode: 'auto' });
    const { observer, operator, sandbox } = trial;
    trial.startNav2();
    await trial.drive();

    // Held up, so that it finds the broken bond before it gets to the controller's PAUSE.
    await operator.setFaults(MANAGER_NODE, ['block']);
    await sleep(BOND_CHECK_MS);
    const brokenAt = Date.now();
    await operator.changeState('planner_server', 'deactivate');
    trial.setInputs({ estop: true });
    await operator.setFaults(MANAGER_NODE, []);
    const { at: stoppedAt } = await trial.untilZero(brokenAt);

    const history = () =>
      observer
        .all('server', brokenAt)
        .filter(({ name }) => name === 'controller_server')
        .map(({ state }) => state)
        .join(' ');
    await sandbox.until(
      () => `the restart to be undone; so far: ${history()}`,
      () => /unconfigured.* active.* inactive$/.test(history()),
    );
    await trial.untilState('INACTIVE');
    await trial.untilServers('inactive');
    await trial.recover(stoppedAt);
  });
});
