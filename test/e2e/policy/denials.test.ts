import { describe, expect, test } from 'vitest';
import { BOOL } from '../../../src/ros/stdMessages.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { record, sandboxFor } from '../../support/index.js';
import { stageFor } from '../controller/stageFor.js';
import { buildSpy, writeJson } from './enclaves.js';

const STACK_TRACE = /\n\s+at /;

/** These run on any middleware: security is on but has no keystore, and endpoint_spy.c refuses. */
const denying = (sandbox, ...endpoints) => ({
  env: {
    ...buildSpy(sandbox),
    ROS_SECURITY_ENABLE: 'true',
    ROS_SECURITY_STRATEGY: 'Permissive',
    ROS_SECURITY_ENCLAVE_OVERRIDE: '/mine',
    DENIED_ENDPOINTS: endpoints.map((line) => `${line}\n`).join(''),
  },
});
const naming = (endpoint) =>
  new RegExp(
    `the enclave /mine may not [a-z ]+ ${endpoint.split(' ')[1]}\\. Allow "\\w+" .* policy`,
  );

describe.concurrent('the controller', () => {
  test.for([
    'publish /cmd_vel_filtered',
    'subscribe /button',
    'reply /safety_controller/stop',
    'request /navigate_to_pose/_action/cancel_goal',
    'publish /safety_controller/replicas',
  ])('keeps the gate shut and says why, if it may not %s', async (endpoint, context) => {
    const stage = await stageFor(context);
    // Silence is fine for this rule, so only the denial can stop the robot.
    const rule = { topic: 'button', message_type: BOOL, fault_when: 'msg.data', if_silent: 'ok' };
    const settings = Object.entries(rule).map(([key, value]) => [`rules.button.${key}`, value]);
    const controller = stage.start(Object.fromEntries(settings), denying(stage.sandbox, endpoint));
    await stage.untilState('INACTIVE');
    await stage.sandbox.until('the denial to be all that is wrong', () =>
      new RegExp(`^${naming(endpoint).source}[^;]*$`).test(stage.status('blocking_condition')),
    );
    context.expect(stage.status('permission')).toBe('stop');
    context.expect(stage.states.map(({ data }) => data)).not.toContain('ACTIVE');
    context.expect(controller.output()).not.toMatch(STACK_TRACE);
  });

  test('drives and stops without what safety does not need, and names each once', async (context) => {
    const stage = await stageFor(context);
    const endpoints = [
      ...['publish /rosout', 'publish /diagnostics', 'publish /safety_controller/telemetry'],
      ...['subscribe /odom', 'reply /safety_controller/set_parameters'],
    ];
    const controller = stage.start({}, denying(stage.sandbox, ...endpoints));
    await stage.drive();
    const from = stage.base.length;
    stage.set({ 'safety/heartbeat': false });
    context.expect(await stage.motionAfterZero(from)).toEqual([]);
    for (const endpoint of endpoints)
      context.expect(controller.output().split(naming(endpoint)), endpoint).toHaveLength(2);
  });
});

describe.concurrent('the monitor', () => {
  const quiet = { type: 'quiet', message_type: BOOL };
  const checks = [
    { name: 'alarm', topic: 'alarm', ...quiet },
    { name: 'chatter', topic: 'chatter', ...quiet, severity: 'info' },
  ];

  async function start(context, ...endpoints) {
    const sandbox = await sandboxFor(context);
    const node = await sandbox.node();
    for (const { topic } of checks) node.publisher(BOOL, topic);
    const beats = record(node, BOOL, 'safety/heartbeat');
    const reports = record(node, 'diagnostic_msgs/msg/DiagnosticArray', '/diagnostics');
    const file = writeJson(sandbox, 'monitor.yaml', { checks });
    const args = ['monitor', '--config', file, ...toRosArgs({ safe_operation_timeout: 0 })];
    const monitor = sandbox.start(args, denying(sandbox, ...endpoints));
    return { sandbox, beats, reports, monitor };
  }

  test.for(['subscribe /alarm', 'publish /safety/watching'])(
    'keeps its heartbeat down and says why, if it may not %s',
    async (endpoint, context) => {
      const { sandbox, beats, reports } = await start(context, endpoint);
      const statuses = () => reports.flatMap(({ status }) => status);
      const isReport = ({ name, level, message }) =>
        name.endsWith('security_policy') && level === 2 && naming(endpoint).test(message);
      await sandbox.until('the report', () => statuses().some(isReport));
      await sandbox.until('many beats', () => beats.length > 10);
      context.expect(beats.filter(({ data }) => data)).toEqual([]);
    },
  );

  test('carries on without what no heartbeat depends on', async (context) => {
    const endpoints = ['subscribe /chatter', 'reply /stop_monitoring'];
    const { sandbox, beats, monitor } = await start(context, ...endpoints);
    await sandbox.until('both denials', () =>
      endpoints.every((it) => naming(it).test(monitor.output())),
    );
    const from = beats.length;
    await sandbox.until('a true heartbeat', () => beats.slice(from + 2).some(({ data }) => data));
  });
});

test.concurrent.for([
  ['robot-state', 'subscribe /set_state'],
  ['status', 'subscribe /safety_controller/telemetry'],
  ['heartbeat --topic beat', 'publish /beat'],
  ['guard --ros-args -p input_topic:=in -p output_topic:=out', 'subscribe /robot_state'],
])('%s ends with a message, if it may not %s', async ([command, endpoint], context) => {
  const sandbox = await sandboxFor(context);
  const started = sandbox.start(command.split(' '), denying(sandbox, endpoint));
  context.expect((await started.exited).code).toBe(1);
  context.expect(started.stderr()).toMatch(naming(endpoint));
  context.expect(started.stderr()).not.toMatch(STACK_TRACE);
});

test.concurrent(
  'a denial that comes while the robot drives stops it, and is a problem for doctor',
  async (context) => {
    const stage = await stageFor(context);
    const rule = { topic: 'button', fault_when: 'msg.data', if_silent: 'ok' };
    const settings = Object.entries(rule).map(([key, value]) => [`rules.button.${key}`, value]);
    stage.start(Object.fromEntries(settings), denying(stage.sandbox, 'subscribe /button'));
    await stage.drive();
    stage.node.publisher(BOOL, 'button');
    await stage.untilReason(naming('subscribe /button'));
    await stage.untilState('INACTIVE');

    const doctor = stage.sandbox.start(
      ['doctor'],
      denying(stage.sandbox, 'subscribe /robot_state'),
    );
    await doctor.exited;
    expect(doctor.stdout()).toMatch(/problem .*may not subscribe to \/button/i);
    expect(doctor.stdout()).toMatch(/The rate of \/robot_state was not measured/);
  },
);

test.concurrent(
  'status --all lists a robot that it may not read, and the others',
  async (context) => {
    const stage = await stageFor(context);
    const theirs = '/robot2/safety_controller/telemetry';
    stage.start();
    stage.node.publisher('std_msgs/msg/String', theirs);
    await stage.untilState('ACTIVE');
    const status = stage.sandbox.start(
      ['status', '--all'],
      denying(stage.sandbox, `subscribe ${theirs}`),
    );
    await status.exited;
    expect(status.stdout()).toMatch(/^\/safety_controller +drive/m);
    expect(status.stdout()).toMatch(naming(`subscribe ${theirs}`));
  },
);

test.concurrent(
  'a node that the policy could not foresee fails its own check, and no other',
  async (context) => {
    const sandbox = await sandboxFor(context);
    const node = await sandbox.node('camera', 'sensors');
    const beats = record(node, BOOL, '/safety/heartbeat');
    const checks = [
      { name: 'camera', type: 'node', node: 'camera', state: 'active', severity: 'info' },
    ];
    const monitor = sandbox.start(
      [
        'monitor',
        '--config',
        writeJson(sandbox, 'monitor.yaml', { checks }),
        ...toRosArgs({ safe_operation_timeout: 0.1 }),
      ],
      denying(
        sandbox,
        'request /sensors/camera/get_state',
        'subscribe /sensors/camera/transition_event',
      ),
    );
    await sandbox.until('the denial', () =>
      naming('request /sensors/camera/get_state').test(monitor.output()),
    );
    const from = beats.length;
    await sandbox.until(
      'ten more heartbeats',
      () => beats.slice(from).filter(({ data }) => data).length >= 10,
    );
    expect(monitor.output()).not.toContain('security_policy');
  },
);
