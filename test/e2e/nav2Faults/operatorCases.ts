import { spawnSync } from 'node:child_process';
import { delimiter, resolve } from 'node:path';
import { describe, test } from 'vitest';
import { MANAGER_NODE, SERVER_NODES } from '../../../src/sim/nav2/nav2Schema.js';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { createTrial } from './trial.js';

const COMMANDER = resolve(import.meta.dirname, 'commander');
const requestsOf = (controller) =>
  [...controller.output().matchAll(/Asked \S+ to (\w+)/g)].map(([, request]) => request);

describe.concurrent("Nav2's operator", () => {
  test('has the last word from STARTUP to SHUTDOWN', async (context) => {
    const { expect } = context;
    const trial = await createTrial(context, { lifecycleMode: 'auto' });
    const { observer, operator, sandbox } = trial;
    const reset = trial.node.client('std_srvs/srv/Trigger', 'safety_controller/reset');
    const untilWaiting = async (pattern, since) => {
      await trial.untilBlamed(pattern, since);
      await trial.untilState('INACTIVE');
    };
    const nav2 = trial.startNav2({ autostart: false, transition_time: 0.05 });

    await untilWaiting(/autostart off, and waits for the operator's STARTUP/, 0);
    const startUp = operator.manage('STARTUP');
    await sandbox.until('bt_navigator to be active', () =>
      observer
        .all('server')
        .some(({ name, state }) => name === 'bt_navigator' && state === 'active'),
    );
    const firstGoal = await operator.goTo({ x: 0.8, y: 0 });
    expect([await startUp, (await firstGoal.ended).outcome]).toEqual([true, 'succeeded']);

    await trial.drive();
    let since = Date.now();
    expect(await operator.manage('PAUSE')).toBe(true);
    await untilWaiting(/was paused through its manager/, since);
    expect(requestsOf(trial.controller)).toEqual([]);
    expect(nav2.output()).not.toContain('[ERROR]');

    await trial.controller.stop();
    since = Date.now();
    const controller = trial.restartController(['-r', '~/get_parameters:=elsewhere']);
    await untilWaiting(/was paused through its manager/, since);

    // This controller does not answer doctor, which must still have time to ask Nav2.
    const doctor = sandbox.start(['doctor', ...toRosArgs({ use_sim_time: true })]);
    await doctor.exited;
    for (const finding of [
      /did not give its parameters/,
      /but false for/,
      /waits for the operator/,
    ])
      expect(doctor.stdout()).toMatch(finding);

    expect((await reset.call({}, 10_000)).success).toBe(true);
    await trial.drive();

    // Nav2 is down already, so that this PAUSE shows only in the manager's log.
    await trial.stop();
    await trial.untilState('INACTIVE');
    await sandbox.until('our PAUSE to end', () => nav2.output().match(/have been paused/g)[1]);
    since = Date.now();
    await operator.manage('PAUSE');
    trial.setInputs({ estop: false });
    await untilWaiting(/was paused through its manager/, since);
    expect(await operator.manage('RESUME')).toBe(true);
    await trial.drive();

    since = Date.now();
    expect(await operator.manage('SHUTDOWN')).toBe(true);
    await untilWaiting(/was shut down/, since);
    await reset.call({}, 10_000);
    await trial.untilServers('finalized');
    expect([requestsOf(controller), nav2.isRunning()]).toEqual([['RESUME', 'PAUSE'], true]);
    trial.expectNoEscalation();
  });

  test('starts it while the robot may not drive, slowly, with no error and no escalation', async (context) => {
    const trial = await createTrial(context, { lifecycleMode: 'auto' }, { nav2_stop_timeout: 2 });
    trial.setInputs({ robot_state: 'disabled' });
    await trial.untilState('INACTIVE');
    const nav2 = trial.startNav2({ transition_time: 0.4 });

    await trial.sandbox.until('the PAUSE', () => nav2.output().includes('have been paused'));
    await trial.untilState('INACTIVE');
    const wentDown = trial.observer.all('server').filter(({ state }) => state === 'deactivating');
    context.expect(wentDown.map(({ name }) => name)).toEqual(SERVER_NODES.toReversed());
    context.expect(trial.controller.output()).toContain(`Asked /${MANAGER_NODE} to PAUSE`);
    context.expect(nav2.output() + trial.controller.output()).not.toContain('[ERROR]');
    trial.expectNoEscalation();
  });

  test('learns from the Python client how each goal ended, and why', async (context) => {
    const hasBindings = spawnSync('python3', ['-c', 'import nav2_msgs.action']).status === 0;
    context.skip(!hasBindings, "set-up built nav2_msgs without Python's headers (python3-dev)");
    const trial = await createTrial(context, { lifecycleMode: 'auto' });
    const { observer, sandbox } = trial;
    const PYTHONPATH = [resolve('clients/python'), COMMANDER, process.env.PYTHONPATH].join(
      delimiter,
    );
    const python = (...args) => sandbox.spawn(['python3', ...args], { env: { PYTHONPATH } });
    trial.startNav2();

    const outcomes = python(`${COMMANDER}/outcomes.py`);
    await outcomes.exited;
    context
      .expect(outcomes.stdout().trim().split('\n'))
      .toEqual([
        'succeeded',
        'rejected SUCCEEDED',
        'False the safety controller has not been heard',
      ]);

    const patrol = python(resolve('clients/python/examples/patrol.py'), '1.5,0');
    await sandbox.until('motion', () => isMotion(observer.robot()));
    await trial.stop();
    await sandbox.until('the script to hear of it', () => patrol.stdout().includes('stopped'));
    trial.setInputs({ estop: false });
    context.expect((await patrol.exited).code).toBe(0);
    context
      .expect(patrol.stdout())
      .toMatch(/^1.5,0: stopped, since the e-stop on estop is true.*\n1.5,0: succeeded\n$/);
  });
});
