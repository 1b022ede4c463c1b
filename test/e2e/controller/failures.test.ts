import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { PATIENT_WITH_INPUTS, publishInputs, rigFor } from '../../support/index.js';
import { PATIENT, stageFor } from './stageFor.js';

const sabotaged = (how) => ({
  env: { SABOTAGE: how, NODE_OPTIONS: `--import "${join(import.meta.dirname, 'saboteur.js')}"` },
});

describe.concurrent('a controller that fails', () => {
  test.for(['SIGSTOP', 'a blocked event loop'])(
    'after %s counts no queued command or heartbeat',
    async (how, context) => {
      const stage = await stageFor(context);
      const { sandbox } = stage;
      const controller = stage.start(
        { heartbeat_timeout: 4, stall_timeout: 3, settle_time: 0 },
        sabotaged('block'),
      );
      await stage.drive();

      controller.signal(how === 'SIGSTOP' ? 'SIGSTOP' : 'SIGUSR2');
      const lastRelayed = () => stage.motionSince(0).at(-1).velocity[1];
      await sandbox.until('a backlog of commands', () => stage.sent > lastRelayed() + 15);
      const [relayedBefore, from, lastBeatAt] = [
        lastRelayed(),
        stage.base.length,
        performance.now(),
      ];
      stage.set({ 'safety/heartbeat': null });
      await sandbox.until(
        'the queued heartbeats to grow old',
        () => performance.now() > lastBeatAt + 4100,
      );
      writeFileSync(join(sandbox.home, 'wake'), '');
      controller.signal('SIGCONT');

      await stage.motionAfterZero(from);
      await stage.untilState('INACTIVE');
      context.expect(lastRelayed()).toBe(relayedBefore);
      context
        .expect(stage.status('blocking_condition'))
        .toMatch(/^(?=.*safety_heartbeat is stale)(?=.*the controller was frozen)/);
    },
  );

  test('sends zero and exits non-zero on an exception', async (context) => {
    const stage = await stageFor(context);
    const controller = stage.start({}, sabotaged('throw'));
    await stage.drive();
    controller.signal('SIGUSR2');
    context.expect((await controller.exited).code).toBe(1);
    await stage.sandbox.until('the zero', () => stage.speed() === 0);
    context.expect(controller.output()).toMatch('Stop 1: the controller failed: sabotage');
  });

  test('stops while the middleware holds up its reply to a client', async (context) => {
    const stage = await stageFor(context);
    const [shim, hold, held] = ['shim.so', 'hold', 'held'].map((name) =>
      join(stage.sandbox.home, name),
    );
    execFileSync('cc', [
      '-shared',
      '-fPIC',
      join(import.meta.dirname, 'blocked_reply.c'),
      '-o',
      shim,
      '-ldl',
    ]);
    stage.start({}, { env: { LD_PRELOAD: shim } });
    await stage.drive();

    writeFileSync(hold, '');
    const reply = stage.call('reset');
    await stage.sandbox.until('the reply to be held', () => existsSync(held));
    const from = stage.base.length;
    stage.set({ 'safety/heartbeat': false });
    context.expect(await stage.motionAfterZero(from)).toEqual([]);
    rmSync(hold);
    context.expect((await reply).success).toBe(true);
  });

  test('stops and recovers with its output blocked and its disk full, and still exits', async (context) => {
    const stage = await stageFor(context);
    // A pipe that is full and that nobody reads.
    const script = `mkfifo log && exec 3<>log && { dd if=/dev/zero of=log oflag=nonblock bs=1 2>/dev/null; trap '' XFSZ; exec "$0" "$@" >&3 2>&3; }`;
    const controller = stage.sandbox.spawn([
      'sh',
      '-c',
      script,
      process.env.SAFETY_CONTROLLER_BIN,
      'run',
      ...toRosArgs(PATIENT),
      '--log-level',
      'safety_controller:=debug',
    ]);
    await stage.drive();
    // From here on every write to a file fails.
    await stage.sandbox.spawn(['prlimit', '--pid', String(controller.pid), '--fsize=0']).exited;

    const from = stage.base.length;
    context.expect((await stage.call('stop')).message).toMatch('may not outlive a restart');
    context.expect(await stage.motionAfterZero(from)).toEqual([]);
    await stage.sandbox.until('the diagnostic', () =>
      stage.diagnostic('gate')?.message.includes('cannot write'),
    );
    await stage.call('reset');
    await stage.drive();
    controller.signal('SIGTERM');
    await controller.exited;
    await stage.sandbox.until('the last zero', () => stage.speed() === 0);
  });

  test('keeps a latch across kill -9, and takes a damaged latch file for one', async (context) => {
    const stage = await stageFor(context);
    const first = stage.start();
    await stage.drive();
    await stage.call('stop');
    stage.coast();
    first.signal('SIGKILL');
    const from = stage.states.length;
    const second = stage.start();
    await stage.sandbox.until('the restart', () =>
      /INACTIVE: latched: safety_controller\/stop was called/.test(second.output()),
    );
    await second.stop();

    const folder = join(stage.sandbox.home, 'nav2_safety_controller');
    writeFileSync(
      join(
        folder,
        readdirSync(folder).find((name) => name.endsWith('.json')),
      ),
      '{"version":1,"he',
    );
    stage.start();
    await stage.untilReason(/latched: the latch file .* is unreadable/);
    context
      .expect(stage.states.slice(from).filter(({ data }) => data.startsWith('ACTIV')))
      .toEqual([]);
    await stage.call('reset');
    await stage.drive();
  });

  test.for(['SIGINT', 'SIGTERM'])(
    'on %s sends zero and cancels before it exits',
    async (signal, context) => {
      const rig = await rigFor(context);
      const { observer, sandbox } = rig;
      rig.startRobot();
      rig.startNav2();
      const controller = rig.startController({ ...PATIENT_WITH_INPUTS, rest_budget: 5 });
      publishInputs(rig);
      await rig.untilState('ACTIVE');
      await rig.operator.goTo({ x: 9, y: 0 });
      await sandbox.until('motion', () => observer.all('base').some(isMotion));

      controller.signal(signal);
      context.expect((await controller.exited).code).toBe(0);
      await sandbox.until('the zero', () => !isMotion(observer.all('base').at(-1)));
      await sandbox.until('the cancel', () =>
        observer
          .all('goal')
          .some(({ action, status }) => action === 'navigate_to_pose' && status === 'canceled'),
      );
    },
  );
});
