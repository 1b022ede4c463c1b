import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BEST_EFFORT } from '../../src/ros/rosNode.js';
import { record, sandboxFor } from '../support/index.js';

const [BOOL, STRING] = ['std_msgs/msg/Bool', 'std_msgs/msg/String'] as const;

test('robot-state follows the operator, the heartbeats and the dead-man button', async (context) => {
  const sandbox = await sandboxFor(context);
  const parameters = [
    'start_up_time:=0.2',
    'resume_delay:=0.2',
    'autonomous_mode:=true',
    'deadman_timeout:=2',
  ];
  const robot = sandbox.start([
    'robot-state',
    '--ros-args',
    '-r',
    '__ns:=/r1',
    ...parameters.flatMap((each) => ['-p', each]),
  ]);
  const node = await sandbox.node('operator', '/r1');
  const states = record(node, STRING, 'robot_state');
  const modes = record(node, BOOL, 'autonomous_mode');
  const [setState, setMode] = ['set_state', 'set_mode'].map((topic) =>
    node.publisher(STRING, topic),
  );
  const inputs = { 'safety/heartbeat': true, 'warning/heartbeat': true, deadman_button: false };
  for (const topic of Object.keys(inputs)) {
    const publisher = node.publisher(
      BOOL,
      topic,
      topic.startsWith('safety') ? undefined : BEST_EFFORT,
    );
    sandbox.every(50, () => publisher.publish({ data: inputs[topic] }));
  }
  const reaches = (state: string) => sandbox.until(state, () => states.at(-1)?.data === state);
  // A request is lost or refused until discovery is complete, so it is repeated.
  async function request(publisher, data: string, state = data) {
    const stop = sandbox.every(50, () => publisher.publish({ data }));
    await reaches(state);
    stop();
  }

  await reaches('disabled');
  await request(setState, 'enabled');
  await request(setState, 'active');
  await sandbox.until('autonomous mode', () => modes.at(-1)?.data === true);

  inputs['warning/heartbeat'] = false;
  await reaches('enabled');
  inputs['warning/heartbeat'] = true;
  await reaches('active');

  await request(setMode, 'Manual', 'enabled');
  await sandbox.until('manual mode', () => modes.at(-1)?.data === false);
  inputs.deadman_button = true;
  await reaches('active');

  inputs['safety/heartbeat'] = false;
  await reaches('disabled');
  await sandbox.until('the reason', () =>
    robot.output().includes('disabled, manual; the safety heartbeat is false'),
  );

  inputs['safety/heartbeat'] = true;
  await request(setState, 'enabled', 'active');
  expect(await robot.stop()).toEqual({ code: 0, signal: null });
  await reaches('disabled');
});

test("in the monitor's process it keeps its name and its own parameters, and has the last word", async (context) => {
  const sandbox = await sandboxFor(context);
  const [config, own] = ['monitor.yaml', 'state.yaml'].map((name) => join(sandbox.home, name));
  writeFileSync(
    config,
    JSON.stringify({ checks: [{ name: 'host', type: 'host', max_disk: 100, max_memory: 100 }] }),
  );
  const ros__parameters = { start_up_time: 0, autonomous_mode: true, heartbeat_timeout: 60 };
  writeFileSync(own, JSON.stringify({ '/r1/robot_state_machine': { ros__parameters } }));
  const monitor = sandbox.start([
    ...['monitor', '--config', config, '--robot-state', '--robot-state-params', own],
    ...['--ros-args', '-r', '__ns:=/r1', '-r', '__node:=watcher', '-r', 'robot_state:=state'],
    ...['-p', 'safe_operation_timeout:=0.1'],
  ]);
  const node = await sandbox.node('operator', '/r1');
  const states = record(node, STRING, 'state');
  const modes = record(node, BOOL, 'autonomous_mode');
  const heartbeats = record(node, BOOL, 'safety/heartbeat');
  const setState = node.publisher(STRING, 'set_state');
  const state = () => states.at(-1)?.data;
  sandbox.every(50, () =>
    setState.publish({ data: state() === 'disabled' ? 'enabled' : 'active' }),
  );

  await sandbox.until(
    'active',
    () => state() === 'active' && modes.at(-1)?.data && heartbeats.at(-1)?.data,
  );
  await sandbox.until('both nodes', () =>
    ['/r1/watcher', '/r1/robot_state_machine'].every((name) => node.graph.nodes().includes(name)),
  );
  expect(await monitor.stop()).toEqual({ code: 0, signal: null });
  await sandbox.until('the last words', () => state() === 'disabled' && !heartbeats.at(-1).data);
});

test("a bad parameter of robot-state ends the monitor's process, and says so", async (context) => {
  const sandbox = await sandboxFor(context);
  const [config, own] = ['monitor.yaml', 'state.yaml'].map((name) => join(sandbox.home, name));
  writeFileSync(
    config,
    JSON.stringify({ checks: [{ name: 'scan', type: 'topic', topic: 'scan', timeout: 1 }] }),
  );
  writeFileSync(own, 'robot_state_machine:\n  ros__parameters:\n    resume_delay: -1\n');
  const monitor = sandbox.start([
    'monitor',
    '--config',
    config,
    '--robot-state',
    `--robot-state-params=${own}`,
  ]);
  expect((await monitor.exited).code).toBeGreaterThan(0);
  expect(monitor.stderr()).toMatch(/state\.yaml:3: resume_delay must be/);
});
