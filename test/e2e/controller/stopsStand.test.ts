import { join } from 'node:path';
import { describe, test } from 'vitest';
import { LATCHED, RELIABLE } from '../../../src/ros/rosNode.js';
import { BOOL, stageFor } from './stageFor.js';

const rule = (name, keys) =>
  Object.fromEntries(
    Object.entries({ topic: name, fault_when: 'msg.data', ...keys }).map(([key, value]) => [
      `rules.${name}.${key}`,
      value,
    ]),
  );
const EVENTS = { if_silent: 'ok', timeout: 0 };

// What depends on the real middleware. test/controller/stopsStand.test.ts has every case.
describe.concurrent('a stop that was given stands', () => {
  test('in a full queue and over a restart, and history is no new press', async (context) => {
    const stage = await stageFor(context);
    const { node, sandbox } = stage;
    const panel = node.publisher(BOOL, 'panel', { ...LATCHED, depth: 10 });
    for (const data of [true, false]) panel.publish({ data });
    const [bumper, button] = ['bumper', 'button'].map((topic) =>
      node.publisher(BOOL, topic, RELIABLE),
    );
    const settings = {
      ...rule('panel', { ...EVENTS, latch: true }),
      ...rule('bumper', { timeout: 30, latch: true }),
      ...rule('button', EVENTS),
    };
    let sent = 0;
    sandbox.every(10, () => (sent++, bumper.publish({ data: false })));
    const controller = stage.start(settings);
    await stage.drive();
    stage.coast();

    controller.signal('SIGSTOP');
    for (let sample = 0; sample < 3; sample++) bumper.publish({ data: true });
    const pressedAt = sent;
    await sandbox.until('more samples than a queue of ten holds', () => sent > pressedAt + 30);
    controller.signal('SIGCONT');
    await stage.untilReason(/latched: bumper is true/);
    await sandbox.until('the reset', async () => (await stage.call('reset')).success);

    button.publish({ data: true });
    await stage.untilReason(/^button is true/);
    // Its reply waits for the disk.
    await stage.call('resume');
    controller.signal('SIGKILL');
    await controller.exited;
    stage.start(settings);
    await stage.untilState('STARTING');
    await stage.untilState('INACTIVE');
    await stage.untilReason(/^button is true$/);
    // The fault is from the disk, so the new process may not have found the button yet.
    sandbox.every(100, () => button.publish({ data: false }));
    await stage.drive();
  });

  test('with a standby and a controller that only watches, whatever the order of requests', async (context) => {
    const stage = await stageFor(context);
    const { sandbox } = stage;
    const patient = { peer_timeout: 30 };
    stage.start(patient);
    const standby = stage.start({ ...patient, priority: -1 }, { rosArgs: ['-r', '__node:=spare'] });
    const trial = { enforce: false, priority: 1, ...rule('trial', { latch: true }) };
    const watcher = stage.start(trial, { rosArgs: ['-r', '__node:=watcher'] });
    await sandbox.until(
      'all three',
      () =>
        /spare/.test(stage.diagnostic('safety_controller: gate')?.values.at(-1).value) &&
        /Leading/.test(watcher.output()),
    );
    await stage.drive();
    stage.coast();

    for (let round = 0; round < 20; round++) {
      standby.signal(round % 2 ? 'SIGCONT' : 'SIGSTOP');
      for (const name of ['resume', 'hold'])
        context.expect((await stage.call(name)).success).toBe(true);
      await stage.untilReason(/^paused/);
    }
    context.expect((await stage.call('reset')).message).toContain('the hold lasts');
    context.expect(stage.status('enforce')).toBe('true');
  });

  test('where latches cannot be kept', async (context) => {
    const stage = await stageFor(context);
    const controller = stage.start({
      latch_on: ['safety_heartbeat'],
      latch_file: join('/proc/nowhere', 'latches.json'),
    });
    await stage.untilReason(/^latched: a latch or a fault from before this start would be lost/);
    context.expect(controller.output()).toMatch('cannot be kept across a restart');
    context.expect((await stage.call('reset')).success).toBe(true);
    await stage.drive();
  });
});
