import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { toRosArgs } from '../../src/sim/rig/rig.js';
import { createOperator } from '../../src/sim/rig/operator.js';
import { LATCHED } from '../../src/ros/rosNode.js';
import { record, sandboxFor } from '../support/index.js';
import { launch, param } from './launch.js';
import { adding, ahead, drive, launchBringup, realWorld, startBringup } from './realWorld.js';

test.for(['True', 'False'])(
  'in a namespace, with renamed inputs and a base on cmd_vel, only the gate feeds it (composed: %s)',
  async (use_composition, context) => {
    const sandbox = await sandboxFor(context);
    const node = await sandbox.node('operator', '/r1');
    const operator = createOperator(sandbox, node);
    const states = record(node, 'std_msgs/msg/String', 'safety_controller/state', LATCHED);
    const estop = node.publisher('std_msgs/msg/Bool', 'estop');
    const battery = node.publisher('std_msgs/msg/Float32', 'battery_level');
    const setState = node.publisher('std_msgs/msg/String', 'set_state');
    const phases = record(node, 'std_msgs/msg/String', 'phase');
    sandbox.every(100, () => {
      estop.publish({ data: false });
      battery.publish({ data: 1 });
      setState.publish({ data: phases.at(-1)?.data === 'disabled' ? 'enabled' : 'active' });
    });
    sandbox.start(['sim', 'robot', ...toRosArgs({ cmd_vel_topic: 'cmd_vel' }), '-r', '__ns:=/r1']);
    const system = await startBringup(
      sandbox,
      {
        namespace: 'r1',
        cmd_vel_out_topic: 'cmd_vel',
        robot_state_topic: 'phase',
        safety_heartbeat_topic: 'pulse',
        use_composition,
      },
      // Written out plainly, a list that stands in two sections would become an alias.
      (text) =>
        `'**': { ros__parameters: { plugin_lib_names: [''] } }\n` +
        text.replace('topic: /scan', 'topic: /r1/scan'),
    );
    context.onTestFinished(() => system.stop(), 30_000);

    await sandbox.until('ACTIVE', () => states.at(-1)?.data === 'ACTIVE', 120_000);
    const goal = await operator.goTo({ x: 0.8, y: 0 });
    expect((await goal?.ended)?.outcome).toBe('succeeded');
    const publishersOf = (topic: string) =>
      [...new Set(node.graph.publishersOf(topic).map((each) => each.node))].sort();
    expect(publishersOf('/r1/cmd_vel')).toEqual([
      '/r1/safety_controller',
      '/r1/safety_controller_standby',
    ]);
    expect(publishersOf('/r1/cmd_vel_unfiltered')).toEqual([
      '/r1/collision_monitor',
      '/r1/docking_server',
    ]);
    expect(publishersOf('/r1/cmd_vel_nav')).toEqual([
      '/r1/behavior_server',
      '/r1/controller_server',
    ]);
  },
);

describe('with enforce:=false', () => {
  const world = realWorld({ enforce: 'false', cmd_vel_out_topic: 'cmd_vel' });

  test('Nav2 drives the base through an e-stop, which is only reported', async () => {
    const { controls, node, observer, operator, sandbox } = world;
    await sandbox.until('Nav2', () => operator.isManagerActive(), 120_000);
    await controls.set('disabled', false);
    await sandbox.until('permission', () => observer.state() === 'ACTIVE');
    const goal = await drive(world, operator.goTo(ahead(world, 3)));
    await controls.set('estop', true);
    await sandbox.until('the report', () => observer.reason().includes('estop'));
    expect((await goal.ended).outcome).toBe('succeeded');
    expect(await world.areServers('active')).toBe(true);
    expect(
      node.graph
        .publishersOf('/cmd_vel')
        .map((each) => each.node)
        .sort(),
    ).toEqual(['/collision_monitor', '/docking_server']);
    expect(observer.all('base')).toEqual([]);
  });
});

test("presets lie under the user's file, and bringup requires the inputs that it supplies", async (context) => {
  const sandbox = await sandboxFor(context);
  const system = launchBringup(
    sandbox,
    { robot: 'clearpath,deadman', use_monitor: 'false', autostart: 'false', namespace: 'r1' },
    adding(
      'safety_controller',
      'require_robot_state: false',
      'rules:',
      '  emergency_stop: { timeout: 0.7 }',
      `  odd: { topic: words, fault_when: "msg.data == '$(x) #: !'" }`,
    ),
  );
  context.onTestFinished(() => system.stop(), 30_000);
  await sandbox.until('Nav2 to load', () => system.output().includes('/r1/bt_navigator'), 90_000);
  const dump = await param(sandbox, 'dump', '/r1/safety_controller');
  for (const line of [
    ...['cmd_vel_out_topic: cmd_vel', 'topic: platform/emergency_stop', 'timeout: 0.7', 'deadman:'],
    ...['require_robot_state: false', 'require_autonomous_mode: true'],
    ...['if_silent: optional', '$(x) #: !'],
  ]) {
    expect(dump).toContain(line);
  }
});

test.for([
  [{ robot: 'unicycle' }, '{}', /no preset for the robot "unicycle".* clearpath, /],
  [{ namespace: 'r1' }, '{ rules: { a: { topic: b, healthy_while: ! msg.data } } }', /yaml:2: .*!/],
] as const)('%j with %s is refused', async ([args, values, cause], context) => {
  const sandbox = await sandboxFor(context);
  const params_file = join(sandbox.home, 'safety.yaml');
  writeFileSync(params_file, `safety_controller:\n  ros__parameters: ${values}`);
  const system = launch(sandbox, 'controller.launch.py', { params_file, ...args });
  context.onTestFinished(() => system.stop(), 30_000);
  await expect.poll(() => system.output(), { timeout: 30_000 }).toMatch(cause);
});

test('wiring that would bypass the gate starts nothing', async (context) => {
  const sandbox = await sandboxFor(context);
  const system = launchBringup(sandbox, {
    cmd_vel_in_topic: 'cmd_vel',
    cmd_vel_out_topic: '/cmd_vel',
  });
  expect((await sandbox.processes[0]!.exited).code).toBe(1);
  expect(system.output()).toContain('Nav2 would drive the base directly');
  expect(system.output()).not.toContain('process started');
});

test("ROS's own command line reads and sets the launched controller's parameters", async (context) => {
  const sandbox = await sandboxFor(context);
  const params_file = join(sandbox.home, 'safety.yaml');
  const values = '{ priority: 5, estop_topics: [a, b], robot_state_topic: from_file }';
  writeFileSync(params_file, `safety_controller: { ros__parameters: ${values} }`);
  const args = { params_file, namespace: 'r1', robot_state_topic: 'phase' };
  const system = launch(sandbox, 'controller.launch.py', args);
  context.onTestFinished(() => system.stop(), 30_000);
  const states = record(
    await sandbox.node(),
    'std_msgs/msg/String',
    '/r1/safety_controller/state',
    LATCHED,
  );
  await sandbox.until('the controller', () => states.length > 0);

  const [leader, standby] = ['/r1/safety_controller', '/r1/safety_controller_standby'];
  const expectAnswer = async (answer: string, verb: string, ...rest: string[]) =>
    expect(await param(sandbox, verb, ...rest)).toContain(answer);
  // Each call mostly waits for discovery, so they go together.
  await Promise.all([
    expectAnswer('heartbeat_timeout', 'list', leader),
    expectAnswer("['a', 'b']", 'get', leader, 'estop_topics'),
    expectAnswer('phase', 'get', standby, 'robot_state_topic'),
    expectAnswer('Integer value is: 4', 'get', standby, 'priority'),
  ]);
  await Promise.all([
    expectAnswer('Age limit of the heartbeats', 'describe', leader, 'heartbeat_timeout'),
    expectAnswer('Set parameter successful', 'set', leader, 'heartbeat_timeout', '1.0'),
    expectAnswer('Setting parameter failed', 'set', leader, 'heartbeat_timeout', '9.0'),
    expectAnswer('failed', 'set', leader, 'require_robot_state', 'false'),
  ]);
  await expectAnswer('heartbeat_timeout: 1.0', 'dump', leader);
});
