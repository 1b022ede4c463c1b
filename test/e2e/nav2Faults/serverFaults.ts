import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test } from 'vitest';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { createTrial, QUICK_TO_ESCALATE } from './trial.js';

const othersThan = (culprit, { managedServers }) =>
  managedServers.filter((name) => name !== culprit);

describe.concurrent('a Nav2 server', () => {
  test('that appears a minute late is waited for by name, with no escalation', async (context) => {
    const trial = await createTrial(context, { lifecycleMode: 'auto' });
    trial.startNav2({}, ['--without', 'planner_server']);
    await trial.untilBlamed(/planner_server is absent/);
    await sleep(60_000);
    context.expect(trial.observer.all('state').map(({ state }) => state)).not.toContain('ACTIVE');
    context.expect(trial.observer.reason()).toMatch(/planner_server is absent/);

    trial.startNav2({}, ['--only', 'planner_server']);
    await trial.recover(0);
    trial.expectNoEscalation();
  });

  describe.each(['direct', 'manager'] as const)('in %s mode', (lifecycleMode) => {
    test('that hangs in deactivation is named and escalated, while the others go down', async (context) => {
      const trial = await createTrial(context, { lifecycleMode }, QUICK_TO_ESCALATE);
      trial.startNav2({ 'planner_server:faults': ['hang_on_deactivate'] });
      await trial.drive();
      const stoppedAt = await trial.stop();

      await trial.untilServers('inactive', othersThan('planner_server', trial));
      await trial.untilEscalated(stoppedAt, 'planner_server');
      await trial.operator.setFaults('planner_server', []);
      await trial.untilState('INACTIVE');
      await trial.recover(stoppedAt);
    });

    test('that refuses to deactivate is retried with back-off, while the others go down', async (context) => {
      const trial = await createTrial(context, { lifecycleMode }, QUICK_TO_ESCALATE);
      trial.startNav2({ 'bt_navigator:faults': ['refuse_deactivate'] });
      await trial.drive();
      const stoppedAt = await trial.stop();

      await trial.untilServers('inactive', othersThan('bt_navigator', trial));
      await trial.untilEscalated(stoppedAt, 'bt_navigator');
      await trial.expectBackOff('bt_navigator', 'deactivating', stoppedAt);
      await trial.operator.setFaults('bt_navigator', []);
      await trial.untilState('INACTIVE');
      await trial.recover(stoppedAt);
    });

    test('that refuses or hangs in activation has the others rolled back, and keeps the gate shut', async (context) => {
      const trial = await createTrial(context, { lifecycleMode });
      const { operator, observer } = trial;
      trial.startNav2();
      await trial.drive();
      const stoppedAt = await trial.stop();
      await trial.untilState('INACTIVE');

      await operator.setFaults('bt_navigator', ['refuse_activate']);
      const releasedAt = trial.setInputs({ estop: false });
      await trial.untilBlamed(/activation failed: \/bt_navigator/, releasedAt);
      await trial.expectBackOff('bt_navigator', 'activating', releasedAt);
      const controllerStates = observer
        .all('server', releasedAt)
        .filter(({ name }) => name === 'controller_server');
      context
        .expect(controllerStates.slice(0, 4).map(({ state }) => state))
        .toEqual(['activating', 'active', 'deactivating', 'inactive']);

      await operator.setFaults('bt_navigator', ['hang_on_activate']);
      await trial.untilBlamed(/bt_navigator is activating and does not answer/, releasedAt);
      context
        .expect(observer.all('state', releasedAt).map(({ state }) => state))
        .not.toContain('ACTIVE');
      await operator.setFaults('bt_navigator', []);
      await trial.recover(stoppedAt);
      trial.expectNoEscalation();
    });

    test('that is killed under a moving robot closes the gate, and is used again once it respawns', async (context) => {
      const trial = await createTrial(context, { lifecycleMode });
      const { observer } = trial;
      trial.startNav2({}, ['--without', 'controller_server']);
      const server = trial.startNav2({}, ['--only', 'controller_server']);
      await trial.drive();

      const killedAt = Date.now();
      server.signal('SIGKILL');
      await trial.untilBlamed(/controller_server/, killedAt);
      const closed = await trial.sandbox.until(
        'the gate to close',
        () => observer.all('state', killedAt)[0],
      );
      await trial.untilRest();
      await trial.sandbox.until(
        'a zero to be the last command',
        () => !isMotion(observer.all('base').at(-1)),
      );
      await trial.sandbox.until('the others to go down', () =>
        othersThan('controller_server', trial).every((name) =>
          observer
            .all('server', killedAt)
            .some((each) => each.name === name && each.state === 'inactive'),
        ),
      );

      // A bonded manager has asked the dead process for a transition, and waits for it for ever.
      trial.startNav2({}, ['--only', 'controller_server']);
      await trial.recover(closed.at);
    });
  });

  test("that goes down by itself closes the gate, and the smoother's replay never gets through", async (context) => {
    const trial = await createTrial(context, { lifecycleMode: 'manager' });
    const { observer } = trial;
    trial.startNav2({ bond_timeout: 0 });
    await trial.drive();

    const downAt = Date.now();
    await trial.operator.changeState('velocity_smoother', 'deactivate');
    await trial.untilBlamed(/Nav2 went down: \/velocity_smoother/, downAt);
    const { at: stoppedAt } = await trial.untilZero(downAt);
    // Until its cancel has come, the navigator may send a new plan of the old goal.
    await trial.sandbox.until('the goal to end', () => observer.liveGoals().length === 0);
    await trial.recover(stoppedAt);

    const reopened = observer.all('state', stoppedAt).find(({ state }) => state === 'ACTIVE');
    const replay = observer.all('offered', stoppedAt).filter(({ at }) => at < reopened.at);
    context.expect(replay.some(isMotion), 'a replay was offered').toBe(true);
  });

  test('that applies a transition but loses the reply is believed by its state', async (context) => {
    const trial = await createTrial(context, { lifecycleMode: 'direct' });
    trial.startNav2();
    await trial.drive();
    await trial.operator.setFaults('planner_server', ['lose_replies']);
    const stoppedAt = await trial.stop();

    await trial.untilState('INACTIVE');
    await trial.untilServers('inactive');
    await trial.recover(stoppedAt);
    trial.expectNoEscalation();
  });
});
