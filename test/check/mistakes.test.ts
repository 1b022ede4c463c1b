import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { toNativeYaml } from '../../src/tools/check/toNativeYaml.js';
import { write } from '../importers/files.js';

afterEach(() => vi.unstubAllEnvs());

const parameters = (...lines) =>
  `/**/safety_controller:\n  ros__parameters:\n${lines.map((line) => `    ${line}\n`).join('')}`;
const rule = (keys) => parameters(`rules: {a: {topic: t, ${keys}}}`);
const monitor = (keys) => `checks:\n  - {name: a, topic: t, ${keys}}\n`;
const check = (text) => checkFiles([write(text)], {});

const BOOL = 'message_type: std_msgs/msg/Bool';
const SLOW = 'fault_when: msg.data, reaction: slow';
const LIMITS = 'max_linear_speed: 0.5, max_angular_speed: 1';
const named = (type) => rule(`message_type: ${type}, fault_when: msg.data`);

test.each([
  [rule(`${BOOL}, fault_when: msg.data == "true"`), /:3: rule "a" .* fault_when: .*write True/],
  [rule('healthy_while: msg'), /healthy_while: .*always true/],
  [rule('healthy_while: "True", if_silent: ok'), /can never trip/],
  [rule('fault_when: "False", if_silent: ok'), /can never trip/],
  [named('std_msgs/bool'), /write std_msgs\/msg\/Bool/],
  [named('Std_msgs/msg/Bool'), /write std_msgs\/msg\/Bool/],
  [named('sensor_msgs/msg/battery_state'), /write sensor_msgs\/msg\/BatteryState/],
  [named('sensor_msgs/msg/Rang'), /write sensor_msgs\/msg\/Range/],
  [named('std_msgs/msg/LaserScan'), /write sensor_msgs\/msg\/LaserScan/],
  [named('vendor_msgs/msg/status'), /MyType/],
  // The type comes from another rule on the topic, or from a built-in one.
  [
    parameters(
      `rules.a: {topic: t, ${BOOL}, fault_when: msg.data}`,
      'rules.b: {topic: /t, fault_when: msg.value}',
    ),
    /:4: rule "b" .* no field "value"/,
  ],
  [parameters('rules.a: {topic: robot_state, fault_when: msg.data == 1}'), /write '1'/],
  [
    parameters('rules:', '  a: {topic: t, fault_when: msg.data}', '  a: {latch: true}'),
    /:5: the rule name "a" is used twice, first on line 4/,
  ],
  [parameters('rules: {a: {topic: t, fault_when: msg.data}, a: {topic: u}}'), /"a" is used twice/],
  [rule('fault_when: msg.data') + '    rules: {a: {topic: u}}\n', /"a" is used twice/],
  [
    rule('fault_when: msg.data') + rule('fault_when: msg.data'),
    /:6: rule "a" has a topic on line 3/,
  ],
  [rule('fault_when: msg.data, topic: u'), /would go unwatched/],
  [
    monitor(`type: expression, ${BOOL}, fault_when: msg == True`),
    /:2: checks\[0\].fault_when: .*msg.data/,
  ],
  [monitor('type: expression, fault_when: msg.a == 1 | msg.a == 2'), /write `or`/],
  [
    monitor(`type: expression, ${BOOL}, fault_when: msg.data, warn: {healthy_while: msg.dat}`),
    /warn.healthy_while: .*Did you mean msg.data/,
  ],
  [
    monitor(
      'type: statistic, message_type: sensor_msgs/msg/Joy, value: msg.axes, window: 1, max_mean: 1',
    ),
    /value: msg.axes is a list, not a number/,
  ],
  [
    monitor('type: frozen, message_type: sensor_msgs/msg/laserscan'),
    /write sensor_msgs\/msg\/LaserScan/,
  ],
  [monitor('type: blind, message_type: sensor_msgs/msg/PointCloud2'), /no beams/],
  [monitor(`type: topic, ${BOOL}, max_stamp_age: 1`), /has no stamp/],
  [monitor('type: topic') + '  - {name: a, type: topic, topic: u}', /"a" is used twice/],
])('%j is refused', (text, reason) => {
  expect(check(text).refusals).toEqual([expect.stringMatching(reason)]);
});

test.each([
  [rule('message_type: sensor_msgs/Joy, healthy_while: msg.buttons'), /:3: .*any\(msg.buttons\)/],
  [rule('fault_when: msg.data, timeout: 500'), /for 500 ms, write 0.5/],
  [parameters('heartbeat_timeout: 200'), /:3: .*for 200 ms, write 0.2/],
  [rule(`${SLOW}, max_linear_speed: 0.1`), /no max_angular_speed.*spin/],
  [rule(`${SLOW}, max_angular_speed: 0.1`), /no max_linear_speed/],
  [rule(`${SLOW}, max_linear_speed: 0.1, max_angular_speed: 30`), /degrees a second, write 0.52/],
  [
    rule(`${SLOW}, ${LIMITS}`) + '    max_linear_speed: 0.4\n    max_angular_speed: 1\n',
    /slows nothing/,
  ],
  [monitor('type: topic, timeout: 500'), /for 500 ms, write 0.5/],
  [
    monitor('type: expression, message_type: std_msgs/msg/String, healthy_while: msg.data'),
    /is text/,
  ],
])('%j gets a warning', (text, warning) => {
  expect(check(text)).toMatchObject({ refusals: [], warnings: [expect.stringMatching(warning)] });
});

test.each([
  rule('healthy_while: "True"'),
  rule(`${SLOW}, ${LIMITS}`),
  rule('message_type: sensor_msgs/Range, fault_when: msg.radiation_type != msg.INFRARED'),
  rule('fault_when: msg.data') + parameters('rules: {a: {latch: true}}'),
  parameters('rules.a.topic: t', 'rules.a.fault_when: msg.data'),
  monitor(
    'type: expression, field_in_name: true, message_type: nav_msgs/msg/Odometry, fault_when: msg > 1',
  ),
])('%j is sound', (text) => {
  expect(check(text)).toMatchObject({ refusals: [], warnings: [] });
});

test("a refused file's warnings are given too", () => {
  const { refusals, warnings } = check(rule(`${BOOL}, fault_when: msg.value, timeout: 500`));
  expect([refusals.length, warnings.length]).toEqual([1, 1]);
});

test('a later file may move a rule to another topic, and is warned if it replaces the rule', () => {
  const after = (keys) =>
    checkFiles(
      [rule('fault_when: msg.data'), parameters(`rules.a: {${keys}}`)].map((text) => write(text)),
      {},
      ['--ros-args'],
    ).warnings;
  expect(after('topic: u')).toEqual([]);
  expect(after('topic: u, fault_when: msg.stop')).toEqual([
    expect.stringContaining('t goes unwatched'),
  ]);
});

test("an imported file keeps Python's results with a warning, and so does its conversion", () => {
  const lambda = '{expression: "lambda x: x.data == \'true\'", safety_critical: true}';
  const report = check(
    `monitors:\n  - {name: /t, ${BOOL}, rate: 1, N: 1, signal_lambdas: [${lambda}]}\n`,
  );
  for (const each of [report, check(toNativeYaml(report.config))]) {
    expect(each.refusals).toEqual([]);
    expect(each.warnings).toContainEqual(expect.stringContaining('write True, without quotes'));
  }
});

describe('check says what it could not type', () => {
  test.each([
    [rule('fault_when: msg.data'), 'a (it names no message_type)'],
    [monitor('type: expression, fault_when: msg.data'), 'a (it names no message_type)'],
    [named('vendor_msgs/Status'), 'a (vendor_msgs/msg/Status is not installed; source the'],
    [
      named('std_msg/Bool'),
      'a (std_msg/msg/Bool is not installed; did you mean std_msgs/msg/Bool?)',
    ],
  ])('%j', (text, words) => {
    const { descriptions, refusals, warnings } = check(text);
    expect([refusals, warnings]).toEqual([[], []]);
    expect(descriptions.join()).toContain(`not typed until it runs: ${words}`);
  });

  test('and nothing of a rule that it could', () => {
    expect(check(named('std_msgs/Bool')).descriptions.join()).not.toContain('not typed');
  });

  test('and which topics nothing vouches for', () => {
    const { descriptions } = check(rule('fault_when: msg.data, if_silent: ok'));
    expect(descriptions.join()).toMatch(/misspelt or dead topic goes unnoticed: t /);
  });
});

test("a workspace's types are used once it is sourced", () => {
  const prefix = dirname(write(''));
  mkdirSync(join(prefix, 'share/vendor_msgs/msg'), { recursive: true });
  const define = (text) => writeFileSync(join(prefix, 'share/vendor_msgs/msg/Status.msg'), text);
  vi.stubEnv('AMENT_PREFIX_PATH', prefix);
  const refusalsOf = (condition) =>
    check(rule(`message_type: vendor_msgs/Status, fault_when: ${condition}`)).refusals.join();

  define('\ufeff# ====\r\nuint8 STOP = 1 # why\r\nstd_msgs/Header header\r\nuint8 mode 0\r\n');
  expect(refusalsOf('msg.mode == msg.STOP')).toBe('');
  expect(refusalsOf('msg.header.frame == 1')).toContain('Did you mean msg.header.frame_id?');
  define('not a definition at all!');
  expect(refusalsOf('msg.anything')).toBe('');
});

test('the command knows the standard types with no ROS at all', () => {
  const file = write(rule('message_type: sensor_msgs/BatteryState, fault_when: msg.volts < 20'));
  const cli = join(import.meta.dirname, '../../dist/cli.js');
  const { status, stderr } = spawnSync(process.execPath, [cli, 'check', file], { env: {} });
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining('no field "volts"')]);
});
