import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, test } from 'vitest';
import { checkSchema } from '../../../src/monitor/config/checkSchema.js';
import { ROS_STEPS } from '../../../src/monitor/reactions/rosSteps.js';
import { BOOL, STRING } from '../../../src/ros/stdMessages.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { sandboxFor } from '../../support/index.js';
import { allows } from '../../support/readPolicy.js';
import { buildSpy, inEnclaves, printedPolicy, STANDBY, writeJson } from './enclaves.js';

const PRESETS = join(import.meta.dirname, '../../../config/robots');
const TWIST = 'geometry_msgs/msg/Twist';

/** A sandbox whose processes note each endpoint that they ask the middleware for. */
async function spiedOn(context) {
  const plain = await sandboxFor(context);
  const spy = buildSpy(plain);
  const logOf = (enclave) => join(plain.home, `${basename(enclave)}.endpoints`);
  const sandbox = inEnclaves(plain, (enclave) => ({ ...spy, ENDPOINT_LOG: logOf(enclave) }));
  const created = (enclave) =>
    existsSync(logOf(enclave)) ? readFileSync(logOf(enclave), 'utf8').trim().split('\n') : [];

  return {
    sandbox,
    /** So that the policy grants nothing needless. It also lets endpoints that come late appear. */
    untilAllUsed(policy, enclave, exceptions = /\*/) {
      const unused = (seen = created(enclave)) =>
        policy
          .get(enclave)
          .map(({ use, name }) => `${use} ${name}`)
          .filter((line) => !exceptions.test(line) && !seen.includes(line));
      return sandbox.until(
        () => `${enclave} to use ${[...new Set(unused())].join(', ')}`,
        () => unused().length === 0,
      );
    },
    expectAllAllowed(policy, ...enclaves) {
      for (const enclave of enclaves) {
        const refused = created(enclave).filter(
          (it) => !allows(policy.get(enclave), ...it.split(' ')),
        );
        context.expect(created(enclave), enclave).not.toEqual([]);
        context.expect([...new Set(refused)], enclave).toEqual([]);
      }
    },
  };
}

const EVERY_CHECK = [
  { type: 'topic', topic: 'wheels/odom', timeout: 1, while_commanded: 'cmd_vel_filtered' },
  { type: 'quiet', topic: '/alarm', publish: { topic: 'no_alarm' } },
  { type: 'expression', topic: '~/level', healthy_while: 'msg.data' },
  { type: 'statistic', topic: 'tilt', value: 'msg.data', window: 1, max_mean: 1 },
  { type: 'blind', topic: 'scan', open_space: true },
  { type: 'frozen', topic: 'scan', odom_topic: 'filtered_odom' },
  { type: 'transform', from: 'map', to: 'base_link' },
  { type: 'host', max_disk: 100 },
  { type: 'node', node: 'probe', state: 'active' },
  { type: 'heartbeat', topic: 'plc', lease: 1 },
  { type: 'link', topic: 'radio', rate: 10 },
  { type: 'watchdog', timeout: 1 },
  { type: 'action', action: 'mow', feedback_timeout: 1 },
  { type: 'script', command: ['false'], grace: 0 },
  { type: 'diagnostics' },
  { type: 'module', path: 'check.mjs', topic: 'custom' },
].map((check) => ({ name: check.type, ...check }));

const EVERY_STEP = [
  { type: 'publish', topic: 'horn', message_type: BOOL },
  { type: 'call', service: 'safety_controller/hold', service_type: 'std_srvs/srv/Trigger' },
  { type: 'action', action: 'spin', action_type: 'nav2_msgs/action/Spin' },
  { type: 'set_parameter', node: 'probe', parameter: 'slow', value: true },
];

describe.concurrent('the policy allows each endpoint that is really created', () => {
  test('by a leader, a standby and the tools, beside Nav2', async (context) => {
    const { sandbox, untilAllUsed, expectAllAllowed } = await spiedOn(context);
    const args = toRosArgs({ stall_timeout: 60, manual_cmd_vel_topic: 'joystick' });
    const policy = await printedPolicy(sandbox, args);
    const node = await sandbox.node();
    for (const topic of ['cmd_vel', 'joystick']) node.publisher(TWIST, topic);
    const nav2 = sandbox.start(['sim', 'nav2']);
    sandbox.start(['run', ...args]);
    sandbox.start(['robot-state']);
    await sandbox.until('Nav2 to be put down', () => nav2.output().includes('have been paused'));
    sandbox.start(['run', ...args, ...STANDBY]);
    const tools = [['status'], ['doctor'], ['drill', 'report', '--duration', '1']];
    const inspector = sandbox.start(['inspect', '--port', '0']);
    await Promise.all(tools.map((command) => sandbox.start(command).exited));
    await sandbox.until('the inspector', () => inspector.output().includes('http://'));

    const notInStandIn =
      /\/((smoother|route|docking|following)_server|collision_monitor|lifecycle_manager_(slam|localization))\//;
    await untilAllUsed(policy, '/safety_controller', notInStandIn);
    await untilAllUsed(policy, '/safety_robot_state');
    expectAllAllowed(policy, '/safety_controller', '/safety_robot_state');
    expectAllAllowed(policy, '/safety_operator', '/safety_member');
  });

  test('by a monitor with every kind of check and step, in a namespace', async (context) => {
    const { sandbox, untilAllUsed, expectAllAllowed } = await spiedOn(context);
    const kinds = (list) => list.map(({ type }) => type).sort();
    const types = checkSchema.options.map(({ shape }) => shape.type.value);
    context.expect(kinds(EVERY_CHECK)).toEqual(types.sort());
    context.expect(kinds(EVERY_STEP)).toEqual([...ROS_STEPS].sort());

    writeJson(sandbox, 'check.mjs', '');
    const reactions = EVERY_STEP.map((step) => ({
      name: step.type,
      checks: ['script'],
      steps: [step],
    }));
    const file = writeJson(sandbox, 'monitor.yaml', {
      checks: EVERY_CHECK,
      reactions,
      diagnostics: {},
    });
    const rosArgs = [...toRosArgs({ use_sim_time: true }), '-r', '__ns:=/r1', '-r', 'scan:=/front'];
    const policy = await printedPolicy(sandbox, ['--config', file, ...rosArgs]);

    // The monitor subscribes to most topics only once they have a publisher.
    const node = await sandbox.node('probe', '/r1');
    for (const topic of [
      'wheels/odom',
      '/alarm',
      'safety_monitor/level',
      'tilt',
      'plc',
      'radio',
      'custom',
    ])
      node.publisher(BOOL, topic);
    node.publisher(TWIST, 'cmd_vel_filtered');
    node.publisher('action_msgs/msg/GoalStatusArray', 'mow/_action/status');
    node.publisher(STRING, 'mow/_action/feedback');
    node.serve('rcl_interfaces/srv/GetParameters', '~/get_parameters', () => ({
      values: [{ type: 1 }],
    }));
    const scans = node.publisher('sensor_msgs/msg/LaserScan', '/front');
    sandbox.every(100, () => scans.publish({ range_max: 10, ranges: [Infinity] }));
    sandbox.start(['monitor', '--config', file, '--robot-state', ...rosArgs]);

    await untilAllUsed(policy, '/safety_monitor');
    expectAllAllowed(policy, '/safety_monitor');
  });

  test.for([
    ['a preset', ['--params-file', join(PRESETS, 'clearpath.yaml'), '-r', '__ns:=/a200']],
    [
      'other names for everything',
      [
        ...toRosArgs({
          lifecycle_mode: 'direct',
          lifecycle_manager: 'boss',
          nav2_planner_node: '/shared/planner',
          cancel_actions: ['mow'],
          estop_topics: ['~/button'],
          odom_topic: 'wheels/odom',
          escalate_service: 'base/halt',
          escalate_service_type: 'std_srvs/srv/Trigger',
          use_sim_time: true,
        }),
        ...[
          '-r',
          '__node:=gate',
          '-r',
          'cmd_vel_filtered:=/wheels',
          '-r',
          'robot_state:=plc/state',
        ],
        ...['-r', 'safety_controller/reset:=release'],
      ],
    ],
    ['enforce off', toRosArgs({ enforce: false })],
  ])('by a controller with %s', async ([, args], context) => {
    const { sandbox, expectAllAllowed } = await spiedOn(context);
    const rosArgs = ['--ros-args', ...args];
    const policy = await printedPolicy(sandbox, rosArgs);
    const controller = sandbox.start(['run', ...rosArgs]);
    await sandbox.until('the controller to settle', () => /INACTIVE/.test(controller.output()));
    await controller.stop();
    expectAllAllowed(policy, '/safety_controller');
  });
});
