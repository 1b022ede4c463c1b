import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { machine } from 'node:os';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { BEST_EFFORT, LATCHED } from '../../../src/ros/rosNode.js';
import { need } from '../../support/index.js';
import { BOOL, stageFor, STRING } from './stageFor.js';

const FAKETIME = `/usr/lib/${machine()}-linux-gnu/faketime/libfaketimeMT.so.1`;

describe.concurrent('inputs that misbehave', () => {
  test('latched, best-effort and volatile publishers all work, started before or after', async (context) => {
    const stage = await stageFor(context, {
      without: ['robot_state', 'autonomous_mode', 'safety/heartbeat'],
    });
    const { node, sandbox } = stage;
    const state = node.publisher(STRING, 'robot_state', LATCHED);
    state.publish({ data: 'active' });
    const beat = node.publisher(BOOL, 'safety/heartbeat', BEST_EFFORT);
    sandbox.every(100, () => beat.publish({ data: true }));
    stage.start({ update_timeout: 0, estop_topics: ['button'] });
    const heard = () =>
      ['robot_state', 'safety_heartbeat', 'autonomous_mode'].map(stage.status).join();
    await sandbox.until('the early ones', () => heard() === 'active,true,unheard');

    node.publisher(BOOL, 'autonomous_mode', LATCHED).publish({ data: true });
    const button = node.publisher(BOOL, 'button', BEST_EFFORT);
    sandbox.every(100, () => button.publish({ data: false }));
    await stage.drive();

    const from = stage.base.length;
    state.close();
    context.expect(await stage.motionAfterZero(from)).toEqual([]);
    await stage.untilReason(/robot_state has lost its publisher/);
  });

  test('a wrong type and a QoS that cannot work are named, and nothing moves', async (context) => {
    const stage = await stageFor(context, { without: ['robot_state', 'safety/heartbeat'] });
    stage.node.publisher(STRING, 'safety/heartbeat');
    stage.node.publisher(STRING, 'robot_state').publish({ data: 'active' });
    stage.start({ update_timeout: 0 });
    await stage.untilReason(
      /\/stage publishes safety\/heartbeat as std_msgs\/msg\/String, not std_msgs\/msg\/Bool/,
    );
    await stage.untilReason(
      /robot_state cannot be read: .*QoS must be reliable and transient local/,
    );
    context.expect([stage.status('safe_to_navigate'), stage.motionSince(0)]).toEqual(['false', []]);
  });

  test('two publishers that disagree mean stop, and an input that flaps is not followed', async (context) => {
    const stage = await stageFor(context);
    const { sandbox } = stage;
    stage.start({ recovery_hold: 0.1, max_recovery_hold: 4, settle_time: 0 });
    await stage.drive();
    const from = stage.base.length;
    const dissenter = stage.node.publisher(BOOL, 'safety/heartbeat');
    let said = 0;
    const stopDissent = sandbox.every(400, () => (dissenter.publish({ data: false }), said++));
    await stage.untilReason(/its publishers disagree/);
    said = 0;
    await sandbox.until('five more rounds', () => said >= 5);
    context.expect(await stage.motionAfterZero(from)).toEqual([]);

    stopDissent();
    const before = stage.states.length;
    let flaps = 0;
    sandbox.every(250, () => dissenter.publish({ data: ++flaps % 2 === 0 }));
    await sandbox.until('ten flaps', () => flaps >= 20);
    context
      .expect(stage.states.slice(before).filter(({ data }) => data === 'ACTIVATING').length)
      .toBeLessThan(3);
  });

  test('sim time that pauses or starts again stamps the output, but keeps no input fresh', async (context) => {
    const stage = await stageFor(context, { outKind: 'twist_stamped' });
    const clock = stage.node.publisher('rosgraph_msgs/msg/Clock', '/clock');
    let sec = 500;
    stage.sandbox.every(50, () => clock.publish({ clock: { sec } }));
    const stamp = () => stage.base.at(-1).bytes.readInt32LE(4);
    stage.start({ use_sim_time: true, heartbeat_timeout: 3 });
    await stage.drive();
    await stage.sandbox.until('a stamp in sim time', () => stamp() === 500);

    const from = stage.base.length;
    stage.set({ 'safety/heartbeat': null });
    await stage.untilReason(/safety_heartbeat is stale/);
    sec = 1;
    await stage.sandbox.until('the new time', () => stamp() === 1);
    context.expect(await stage.motionAfterZero(from)).toEqual([]);
    context.expect(stage.status('safety_heartbeat')).toBe('stale');
  });

  test('a wall clock that is set back keeps no input fresh', async (context) => {
    need(context, existsSync(FAKETIME), 'the faketime package');
    const stage = await stageFor(context);
    const file = join(stage.sandbox.home, 'time');
    writeFileSync(file, '+0');
    const env = {
      LD_PRELOAD: FAKETIME,
      FAKETIME_TIMESTAMP_FILE: file,
      FAKETIME_CACHE_DURATION: '1',
      FAKETIME_DONT_FAKE_MONOTONIC: '1',
    };
    const controller = stage.start({ heartbeat_timeout: 3 }, { env });
    await stage.drive();

    const from = stage.base.length;
    stage.set({ 'safety/heartbeat': null });
    writeFileSync(`${file}.new`, '-1h');
    renameSync(`${file}.new`, file);
    context.expect(await stage.motionAfterZero(from)).toEqual([]);
    const [, loggedAt] = await stage.sandbox.until('the log', () =>
      /\[(\d+)\.\d+\].*safety_heartbeat is stale/.exec(controller.output()),
    );
    context.expect(Date.now() / 1000 - Number(loggedAt)).toBeGreaterThan(3000);
  });

  test('1 Hz publishers with jitter never trip the default limits', async (context) => {
    const stage = await stageFor(context, {
      without: ['robot_state', 'autonomous_mode', 'safety/heartbeat', 'warning/heartbeat'],
    });
    const publisher = stage.sandbox.spawn([
      'python3',
      join(import.meta.dirname, 'jittery_inputs.py'),
    ]);
    const rounds = () => publisher.stdout().split('\n').length;
    const controller = stage.start({
      update_timeout: 1.5,
      heartbeat_timeout: 1.5,
      stall_timeout: 0.15,
      settle_time: 0,
    });
    await stage.drive();
    const [from, firstRound] = [stage.states.length, rounds()];
    await stage.sandbox.until('six more rounds', () => rounds() >= firstRound + 6);
    const changes = stage.states.slice(from);
    const times = publisher.stdout().trim().split('\n').map(Number);
    await controller.stop();
    const wasPaused =
      times.some((time, index) => time - times[index - 1] > 1.3) ||
      controller.output().includes('frozen');
    context.skip(
      changes.length > 0 && wasPaused,
      'this machine paused for longer than ordinary jitter',
    );
    context.expect(changes).toEqual([]);
  });
});

// Alone, since it takes a core. How long the stop takes under a flood is a benchmark.
test('a stop gets through while another input is flooded', async (context) => {
  const stage = await stageFor(context, { without: ['warning/heartbeat'] });
  const flood = stage.sandbox.spawn([
    'python3',
    join(import.meta.dirname, 'flood.py'),
    'warning/heartbeat',
  ]);
  stage.start();
  await stage.drive();
  const from = stage.base.length;
  stage.set({ 'safety/heartbeat': false });
  context.expect([await stage.motionAfterZero(from), flood.isRunning()]).toEqual([[], true]);
});
