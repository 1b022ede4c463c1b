import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { encodeTwist, frameOf } from '../../../src/ros/twistCodec.js';
import { record, sandboxFor } from '../../support/index.js';
import { BOOL, stageFor } from './stageFor.js';

describe.concurrent('the gate on real DDS', () => {
  test.for([
    ['twist', 'twist', ''],
    ['twist', 'twist_stamped', 'base_link'],
    ['twist_stamped', 'twist', ''],
    ['twist_stamped', 'twist_stamped', 'chassis'],
  ])(
    'finds %s in and %s out by itself, relays and zeroes',
    async ([inKind, outKind, frame], context) => {
      const stage = await stageFor(context, { inKind, outKind });
      stage.start();
      await stage.drive();
      const [relayed] = stage.motionSince(0);
      context
        .expect([relayed.velocity[0], relayed.velocity[5], frameOf(relayed)])
        .toEqual([0.5, 0.25, frame]);

      const from = stage.base.length;
      stage.set({ 'safety/heartbeat': false });
      context.expect(await stage.motionAfterZero(from)).toEqual([]);
      context.expect(frameOf(stage.base.at(-1))).toBe(frame);
    },
  );

  test('in a namespace: zeroes NaN and silence, says so, and refuses live changes that could open it', async (context) => {
    const { expect } = context;
    const stage = await stageFor(context, { namespace: '/robot1' });
    const { node, sandbox } = stage;
    const safe = record(node, BOOL, 'safety_controller/safe_to_navigate');
    const lock = record(node, BOOL, 'safety_controller/lock');
    const get = node.client('rcl_interfaces/srv/GetParameters', 'safety_controller/get_parameters');
    const set = node.client('rcl_interfaces/srv/SetParameters', 'safety_controller/set_parameters');
    const list = node.client(
      'rcl_interfaces/srv/ListParameters',
      'safety_controller/list_parameters',
    );
    const ask = (client, request) =>
      sandbox.until('an answer', () => client.call(request, 1000).catch(() => undefined));
    const change = async (name, value) =>
      (await ask(set, { parameters: [{ name, value }] })).results[0];
    stage.start({ cmd_vel_timeout: 0.5 }, { rosArgs: ['-r', '__ns:=/robot1'] });
    await stage.drive();
    await sandbox.until(
      'the verdict',
      () => safe.at(-1)?.data === true && lock.at(-1)?.data === false,
    );
    expect(
      ['state', 'safe_to_navigate', 'robot_state', 'safety_heartbeat', 'blocking_condition'].map(
        stage.status,
      ),
    ).toEqual(['ACTIVE', 'true', 'active', 'true', '']);

    stage.coast();
    await sandbox.until('the command timeout', () => stage.speed() === 0);
    const from = stage.base.length;
    stage.commands.publishRaw(encodeTwist([0.5, 0, 0, 0, 0, NaN]));
    await sandbox.until('the diagnostic', () => stage.diagnostic('gate')?.message.includes('NaN'));
    expect(stage.base.slice(from).map(({ velocity }) => velocity)).toEqual([[0, 0, 0, 0, 0, 0]]);

    expect((await ask(list, {})).result.names).toContain('heartbeat_timeout');
    expect(
      (await change('require_safety_heartbeat', { type: 1, bool_value: false })).reason,
    ).toMatch('at start only');
    expect((await change('heartbeat_timeout', { type: 3, double_value: 60 })).reason).toMatch(
      'only be lowered',
    );
    expect((await change('heartbeat_timeout', { type: 2, integer_value: 1n })).successful).toBe(
      true,
    );
    expect((await ask(get, { names: ['heartbeat_timeout'] })).values[0]).toMatchObject({
      type: 3,
      double_value: 1,
    });
    stage.set({ 'safety/heartbeat': null });
    await stage.untilReason(/safety_heartbeat is stale \(age 1\.\d+ s, limit 1\.00 s\)/);
    await sandbox.until(
      'the verdict',
      () => safe.at(-1).data === false && lock.at(-1).data === true,
    );
  });

  test('does not start on a bad file, or when a remapping loops the output back', async (context) => {
    const sandbox = await sandboxFor(context);
    const file = join(sandbox.home, 'robot.yaml');
    writeFileSync(file, 'safety_controller:\n  ros__parameters:\n    hartbeat_timeout: 1.0\n');
    for (const [args, message] of [
      [
        ['--params-file', file],
        `${file}:3: unknown parameter "hartbeat_timeout". Did you mean "heartbeat_timeout"?`,
      ],
      [
        ['-r', 'cmd_vel_filtered:=cmd_vel'],
        'a remapping: cmd_vel_in_topic and cmd_vel_out_topic are the same topic, /cmd_vel',
      ],
    ]) {
      const run = sandbox.start(['run', '--ros-args', ...args]);
      context
        .expect([(await run.exited).code, run.output()])
        .toEqual([1, `safety-controller: ${message}\n`]);
    }
  });
});
