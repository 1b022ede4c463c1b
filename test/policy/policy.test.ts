import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { monitorSchema } from '../../src/monitor/config/index.js';
import { formatPolicy } from '../../src/tools/policy/formatPolicy.js';
import { readDeployment } from '../../src/tools/policy/readDeployment.js';
import { writePolicy } from '../../src/tools/policy/writePolicy.js';
import { allows, EVERYTHING, readPolicy } from '../support/readPolicy.js';

const PRESETS = join(import.meta.dirname, '../../config/robots');
const folder = mkdtempSync(join(tmpdir(), 'policy-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, content) {
  writeFileSync(join(folder, name), JSON.stringify(content));
  return `--params-file ${join(folder, name)}`;
}

function policyFor(rosArgs = '', { monitor = {}, servers = [], prefix = '' } = {}) {
  const args = rosArgs.split(' ').filter(Boolean);
  const deployment = readDeployment(args, monitorSchema.parse(monitor), servers);
  const { policy, warnings } = writePolicy(deployment, prefix);
  const xml = formatPolicy(policy);
  const enclaves = readPolicy(xml);
  const who = (use, name) =>
    [...enclaves.keys()].filter((it) => allows(enclaves.get(it), use, name));
  return { ...policy, warnings, xml, enclaves, who };
}

const MANUAL = '-p manual_cmd_vel_topic:=joystick';
const OURS = [
  'safety_controller',
  'safety_controller_standby',
  'safety_monitor',
  'robot_state_machine',
];
const own = (...names) => names.map((name) => `/safety_controller/${name}`);
const OPERATORS = [
  ...['/set_state', '/set_mode', '/deadman_button', '/joystick'].map((name) => ['publish', name]),
  ...[
    ...own('reset', 'resume'),
    ...OURS.flatMap((node) => [`/${node}/set_parameters`, `/${node}/set_parameters_atomically`]),
    ...['/start_monitoring', '/stop_monitoring', '/safety_monitor/acknowledge'],
    ...['heartbeat_override', 'warning_override', 'set_safety_tag'].map((it) => `/sentor/${it}`),
  ].map((name) => ['request', name]),
];

describe('who may do what', () => {
  const { who, enclaves } = policyFor(MANUAL);

  test.each([
    '/cmd_vel_filtered',
    ...own('replicas', 'safe_to_navigate', 'permission', 'state', 'status', 'telemetry'),
    ...own('lock', 'escalate'),
  ])('only the controller publishes %s', (topic) => {
    expect(who('publish', topic)).toEqual(['/safety_controller']);
  });

  test.each(own('stop', 'hold', 'reset', 'resume'))('only the controller answers %s', (name) => {
    expect(who('reply', name)).toEqual(['/safety_controller']);
  });

  test('only the monitor publishes its heartbeats, and only robot-state the state', () => {
    for (const topic of ['/safety/heartbeat', '/warning/heartbeat', '/safety/watching'])
      expect(who('publish', topic)).toEqual(['/safety_monitor']);
    for (const topic of ['/robot_state', '/autonomous_mode'])
      expect(who('publish', topic)).toEqual(['/safety_monitor', '/safety_robot_state']);
  });

  test.each(OPERATORS)('only the operator may %s %s', (use, name) => {
    expect(who(use, name)).toEqual(['/safety_operator']);
  });

  test('everybody outside may stop, hold and read the status', () => {
    const outside = expect.arrayContaining([
      '/safety_operator',
      '/safety_member',
      '/nav2',
      '/base',
    ]);
    for (const name of own('stop', 'hold')) expect(who('request', name)).toEqual(outside);
    for (const name of own('status', 'telemetry')) expect(who('subscribe', name)).toEqual(outside);
  });

  test('a wildcard in the profiles of Nav2 or the base leaves no way round the gate', () => {
    const [nav2, base] = ['/nav2', '/base'].map((path) => [...enclaves.get(path), ...EVERYTHING]);
    const forged = [...own('replicas'), '/safety/heartbeat'].map((name) => ['publish', name]);
    for (const rules of [nav2, base])
      expect([...OPERATORS, ...forged].filter((right) => allows(rules, ...right))).toEqual([]);
    expect(allows(nav2, 'publish', '/cmd_vel_filtered')).toBe(false);
    for (const topic of ['/cmd_vel', '/joystick'])
      expect(allows(base, 'subscribe', topic)).toBe(false);
  });

  test('no enclave is denied a name that it also needs, which Cyclone DDS would refuse whole', () => {
    for (const rules of enclaves.values()) {
      const allowed = rules.filter(({ isAllowed }) => isAllowed).map(({ name }) => name);
      expect(rules.filter(({ isAllowed, name }) => !isAllowed && allowed.includes(name))).toEqual(
        [],
      );
    }
  });

  test('sros2 finds nothing but enclaves among the enclaves, each with one set of profiles', () => {
    const enclave =
      /<enclave path="[\w/]+">\s*<!--.*-->\s*<profiles>[^]*?<\/profiles>\s*<\/enclave>/g;
    expect(policyFor().xml.replace(enclave, '')).toMatch(/<enclaves>\s*<\/enclaves>/);
  });

  test('the controller has no wildcard', () => {
    expect(enclaves.get('/safety_controller').filter(({ name }) => name.includes('*'))).toEqual([]);
  });
});

describe('the configuration', () => {
  test('moves every name with the namespace, and the enclaves with the prefix', () => {
    const { who } = policyFor('-r __ns:=/r1', { prefix: '/r1' });
    expect(who('publish', '/r1/cmd_vel_filtered')).toEqual(['/r1/safety_controller']);
    expect(who('request', '/r1/safety_controller/reset')).toEqual(['/r1/safety_operator']);
    expect([...who('publish', '/cmd_vel_filtered'), ...who('request', own('stop')[0])]).toEqual([]);
  });

  test('remaps for all nodes, or for the one that a rule names', () => {
    const { who } = policyFor(
      '-r cmd_vel_filtered:=/wheels -r safety_monitor:safety/heartbeat:=ok',
    );
    expect(who('publish', '/wheels')).toEqual(['/safety_controller']);
    expect(who('publish', '/ok')).toEqual(['/safety_monitor']);
    expect(who('publish', '/safety/heartbeat')).toEqual([]);
    expect(who('subscribe', '/safety/heartbeat')).toContain('/safety_controller');
  });

  test('gives each file and each -p to the node that it is for', () => {
    const monitors = file('monitor.yaml', {
      safety_monitor: { ros__parameters: { use_sim_time: true } },
    });
    const nav2s = file('nav2.yaml', {
      lifecycle_manager_navigation: { ros__parameters: { node_names: ['mower_server'] } },
    });
    const { who } = policyFor(`${monitors} ${nav2s} -p autonomous_mode:=true`, {
      servers: ['lift'],
    });
    expect(who('subscribe', '/clock')).toEqual(['/safety_monitor', '/safety_operator']);
    for (const server of ['mower_server', 'lift', 'velocity_smoother'])
      expect(who('request', `/${server}/change_state`)).toEqual(['/safety_controller']);
  });

  test('grants nothing that is switched off', () => {
    const { who } = policyFor('-p lifecycle_mode:=none -p require_robot_state:=false');
    expect(who('request', '/controller_server/change_state')).toEqual([]);
    expect(who('subscribe', '/robot_state')).not.toContain('/safety_controller');
  });

  test.each(['enforce', 'enable_cmd_vel_filter'])(
    'without %s lets Nav2 drive, and says so',
    (key) => {
      const { who, warnings } = policyFor(`-p ${key}:=false`);
      expect(who('publish', '/cmd_vel_filtered')).toEqual([]);
      expect(who('subscribe', '/cmd_vel')).toContain('/base');
      expect(warnings).toEqual([expect.stringContaining('lets Nav2 command the base')]);
    },
  );

  test('lists the inputs that it leaves to the user, and grants them to nobody', () => {
    const monitor = { checks: [{ name: 'lidar', type: 'topic', topic: 'scan', timeout: 1 }] };
    const { who, foreignInputs } = policyFor('-p estop_topics:=[button]', { monitor });
    expect(foreignInputs).toEqual(['/button', '/scan']);
    expect(who('publish', '/button')).toEqual([]);
  });

  test('gives a reaction what it needs, but no way round the gate', () => {
    const steps = [
      { type: 'call', service: 'safety_controller/stop' },
      { type: 'call', service: 'safety_controller/reset' },
      { type: 'publish', topic: 'cmd_vel_filtered' },
      { type: 'set_parameter', node: 'safety_controller', parameter: 'max_linear_speed', value: 1 },
    ];
    const monitor = { reactions: [{ name: 'all', tags: ['any'], steps }] };
    const { who, warnings } = policyFor('', { monitor });
    expect(who('request', '/safety_controller/stop')).toContain('/safety_monitor');
    for (const name of own('reset', 'set_parameters'))
      expect(who('request', name)).toEqual(['/safety_operator']);
    expect(who('publish', '/cmd_vel_filtered')).toEqual(['/safety_controller']);
    expect(warnings).toHaveLength(3);
  });

  test.each(readdirSync(PRESETS).filter((name) => name.endsWith('.yaml')))(
    'of the preset %s lets the base hear the controller alone',
    (name) => {
      const args = ['--params-file', join(PRESETS, name)];
      const { controller } = readDeployment(args, monitorSchema.parse({}), []);
      const output = controller.resolve(controller.parameters.cmd_vel_out_topic);
      const { who } = policyFor(args.join(' '));
      expect(who('publish', output)).toEqual(['/safety_controller']);
      expect(who('subscribe', output)).toContain('/base');
    },
  );

  test.each([
    ['-p cmd_vel_out_topic:=cmd_vel', /cmd_vel/],
    ['-p cmd_vel_out_topik:=wheels', /cmd_vel_out_topic/],
    ['-r cmd_vel:=<x>', /expected from:=to/],
    ['-r __node:=a/b', /no name for a node/],
    ['-r __ns:=robot', /no namespace/],
    ['--params-file nowhere.yaml', /nowhere.yaml/],
    [
      file('typo.yaml', { safety_controler: { ros__parameters: { enforce: true } } }),
      /safety_controler/,
    ],
  ])('%s is refused', (args, cause) => {
    expect(() => policyFor(args)).toThrow(cause);
  });

  test('cannot put markup or a wildcard into the policy', () => {
    for (const name of ['*', 'a</service>'])
      expect(() => policyFor('', { servers: [name] })).toThrow('no name for a server');
  });
});
