import { describe, expect, test } from 'vitest';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { loadParameters } from '../../src/config/loadParameters.js';
import { checkParameters } from '../../src/controller/checkParameters.js';
import { monitorParameters } from '../../src/monitor/monitorParameters.js';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { write } from '../importers/files.js';

const section = (name, ...lines) =>
  `${name}:\n  ros__parameters:\n${lines.map((line) => `    ${line}\n`).join('')}`;
const ANY = section('/**', 'use_sim_time: false');
const NAMED = section('/**/safety_controller', 'settle_time: 1');
const ESTOP = 'estop_topics: [mushroom]';
const RULE = 'rules: {door: {topic: door, fault_when: msg.data}}';

function load(sources, fullName = '/safety_controller') {
  const sharedName = fullName.replace(/[^/]+$/, 'safety_controller');
  const loaded = loadParameters(controllerSchema, sources, { fullName, sharedName });
  checkParameters(loaded.values, loaded.origins, (topic) => topic);
  return { ...loaded.values, warnings: loaded.warnings };
}
const run = (text, fullName?) => load([{ type: 'file', path: write(text) }], fullName);
const withP = (text) => load([{ type: 'rule', text }]);

function expectBothToRefuse(text, reason) {
  expect(() => run(text)).toThrow(reason);
  expect(checkFiles([write(text)], {}).refusals.join()).toMatch(reason);
}

describe('a section with our keys that does not reach us', () => {
  test.each([
    ['safty_controller', ESTOP],
    ['safty_controller', 'priority: 1'],
    ['SafetyController', 'max_linear_speed: 0.5'],
    ['safety_controllers', 'odom_topic: odom'],
    ['safety_controller_node', 'priority: 0', ESTOP],
    ['nav2_safety_controller', 'priority: 0', 'cmd_vel_in_topic: a'],
    ['/**/safety_contoller', 'estop_topic: [a]'],
    ['safety', ESTOP],
    ['watchdog', RULE],
    ['gate', 'rules: {warning_heartbeat: {timeout: 0.2}}'],
    ['gate', 'require_robot_state: false'],
    ['amcl', 'a: 1', 'b: 2', 'c: 3', ESTOP],
    ['safety_controller/rules', 'odom_topic: odom'],
  ])('%s with %s is refused', (name, ...lines) => {
    for (const first of [ANY, NAMED]) {
      expectBothToRefuse(first + section(name, ...lines), `is set for /${name.replace(/^\//, '')}`);
    }
  });

  test.each([
    section('amcl', 'safety_controller:', '  ros__parameters:', '    odom_topic: odom'),
    section('/**', 'safety_controller:', '  max_linear_speed: 0.5'),
    section('/**', 'limits:', `  ${ESTOP}`),
    section('/**', 'rule: {door: {topic: door, fault_when: msg.data}}'),
    section('/**', 'rules: {door: {topic: door, fault_when: msg.data, latched: true}}'),
    `amcl:\n  safety_controller:\n    ros__parameters: {${ESTOP}}\n  ros__parameters: {a: 1}`,
  ])('%j is refused for where its keys stand', (text) => {
    expectBothToRefuse(ANY + text, /indent|unknown parameter/);
  });

  test.each([
    [ANY, 'safety_controller', '/r1/safety_controller'],
    [NAMED, 'safety_controller', '/r1/safety_controller'],
    [ANY, '/r1/safety_controller', '/safety_controller'],
    [NAMED, '/*/safety_controller', '/safety_controller'],
    [NAMED, '/robto1/safety_controller', '/robot1/safety_controller'],
    [NAMED, '/robot_01/safety_controller', '/robot1/safety_controller'],
    [NAMED, '/robot1/safety_controller', '/fleet/robot1/safety_controller'],
    [NAMED, 'sparre', '/spare'],
  ])('after %j, %s is refused by %s', (first, name, node) => {
    expect(() => run(first + section(name, ESTOP), node)).toThrow(`does not reach ${node}`);
  });

  test.each([
    [ANY + section('/robot2/safety_controller', ESTOP), '/robot1/safety_controller', 'robot'],
    [NAMED + section('/arm_b/**', RULE), '/arm_a/safety_controller', 'robot'],
    [NAMED + section('/left/safety_controller', ESTOP), '/safety_controller', 'robot'],
    [NAMED + section('safety_controller_standby', ESTOP), '/safety_controller', 'replica'],
    [NAMED + section('safety_controller2', ESTOP), '/safety_controller', 'replica'],
    [ANY + section('other', 'priority: -1'), '/safety_controller', 'replica'],
    [section('a', 'priority: 1') + section('b', 'priority: 0', ESTOP), '/a', 'replica'],
  ])("in %j it is, to %s, plainly another %s's", (text, node, whose) => {
    const { warnings, estop_topics } = run(text, node);
    expect([warnings, estop_topics]).toEqual([[expect.stringContaining(`${whose}'s`)], []]);
    expect(checkFiles([write(text)], {})).toMatchObject({ refusals: [], warnings: [] });
  });

  test('a -p for a misspelt node, and a misspelt section of the monitor, are refused too', () => {
    expect(() => withP('safty_controller:estop_topics:=[a]')).toThrow('does not reach');
    const path = write(NAMED + ANY + section('safety_moniter', 'safety_pub_rate: 5'));
    const reader = { fullName: '/safety_monitor' };
    expect(() => loadParameters(monitorParameters, [{ type: 'file', path }], reader)).toThrow(
      'does not reach',
    );
    expect(checkFiles([path], {}).refusals.join()).toContain('does not reach');
  });
});

describe("another node's business", () => {
  test.each([
    section('collision_monitor', 'cmd_vel_in_topic: a', 'cmd_vel_out_topic: b'),
    section('velocity_smoother', 'odom_topic: odom', 'max_linear_speed: 1'),
    section('camera', 'priority: 90', 'fps: 30'),
    section('arm_guard', 'update_timeout: 1', 'robot_state_topic: a'),
    section('firewall', 'rules: {ssh: {port: 22}}'),
    section('planner', 'a: 1', 'a: !degrees 2', 'b: [', '  010, "x', 'y"', ']'),
    section('/**', 'rules: [a, b]', 'x: ! y', 'x: 2'),
    `---\n${section('planner', 'a: 1')}`,
  ])('%j is left alone', (text) => {
    expect(run(NAMED + text)).toMatchObject({ settle_time: 1, warnings: [] });
    expect(checkFiles([write(NAMED + text)], {})).toMatchObject({ refusals: [], warnings: [] });
  });

  test.each([
    [section('/**', 'heartbeat_timeot: 0.3'), 'Did you mean "heartbeat_timeout"?'],
    [section('/**', 'laser_frame: laser'), "taken for another node's"],
    [section('/**', RULE, 'latch: true'), '"latch" is not under a rule'],
    [section('driver', 'heartbeat_timeout: 2'), "taken for another node's"],
    [section('/**', 'max_hold: 1', 'max_hold: 2'), '"max_hold" is already set on line 6'],
    [section('/**', 'max_hold: 010'), '010 is octal, and so means 8'],
    [section('/**', 'odom_topic: null'), 'null is text to ROS'],
    [section('/**', 'expected_active_state: run #1'), 'the value ends before "#1"'],
  ])('%j gets the same warning from run and check', (text, warning) => {
    const expected = [expect.stringContaining(warning)];
    expect(run(NAMED + text).warnings).toEqual(expected);
    expect(checkFiles([write(NAMED + text)], {}).warnings).toEqual(expected);
  });
});

describe('YAML changes no rule of the controller unseen', () => {
  test.each([
    ['! msg.data', 'write `not`'],
    ['!msg.open or msg.locked', 'write `not`'],
    ['!(msg.open)', 'write `not`'],
    ['"!msg.data"', 'write `not`'],
    ["msg.name == 'door #2'", 'for a comment'],
    ['on', 'must be text, not true; put it in quotes'],
    ['[msg.data]', 'put it in quotes'],
    ['null', 'unknown name "null"'],
    ['msg.a\xa0> 1', 'no-break space'],
  ])('%j is refused, in a file and in a -p', (value, reason) => {
    const lines = ['rules:', '  door:', '    topic: door', `    healthy_while: ${value}`];
    expectBothToRefuse(section('safety_controller', ...lines), reason);
    const rules = ['topic:=door', `healthy_while:=${value}`];
    expect(() => load(rules.map((it) => ({ type: 'rule', text: `rules.door.${it}` })))).toThrow(
      reason,
    );
  });

  test.each([
    [['rules: {door: !off {topic: door, fault_when: msg.data}}'], 'for a tag'],
    [['rules: {door: {topic: door, fault_when: msg.a[0]}}'], 'cannot stand unquoted'],
    [
      ['rules.door.topic: door', 'rules.door.fault_when: >', '  msg.a # or', '  or msg.b'],
      'would hide',
    ],
    [['rules:', '- {name: door}'], 'Each rule is a name'],
    [['escalate_service: s', 'escalate_request: "{data: ! true}"'], 'for a tag'],
    [['estop_topics: [a,\xa0b]'], 'no-break space'],
    [['odom_topic: a', '\xa0\xa0max_hold: 1'], 'no-break space'],
    [['odom_topic:\xa0a'], 'no-break space'],
  ])('%j is refused', (lines, reason) => {
    expectBothToRefuse(section('/**', ...lines), reason);
  });

  test('a word that only rcl gives a type to is still text where text is wanted', () => {
    const text = section('/**', 'estop_topics: [n, inf]', 'require_robot_state: n');
    expect(run(text)).toMatchObject({ estop_topics: ['n', 'inf'], require_robot_state: false });
  });
});
