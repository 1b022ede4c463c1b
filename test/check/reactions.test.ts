import { expect, test } from 'vitest';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { write } from '../importers/files.js';

function check(...lines) {
  const body = lines.map((line) => `    ${line}\n`).join('');
  const report = checkFiles([write(`/**/safety_controller:\n  ros__parameters:\n${body}`)], {});
  return { ...report, text: report.descriptions.flat().join('\n') };
}

const rule = (name, keys) => `rules.${name}: {topic: ${name}, ${keys}}`;
const BAD = 'fault_when: msg.x < 1';
const HOLD = `${BAD}, reaction: hold`;
const SLOW = `${BAD}, reaction: slow, max_linear_speed: 0.2, max_angular_speed: 0.5`;
const MUTED = rule('a', `${HOLD}, muted_by: b`);
const BOOL = 'message_type: std_msgs/msg/Bool';
const FLOAT = 'message_type: sensor_msgs/msg/Range';
const NEAR = `${FLOAT}, fault_when: msg.range < 0.3`;
const SCAN = 'message_type: sensor_msgs/msg/LaserScan';
const REPORTS = 'message_type: diagnostic_msgs/msg/DiagnosticArray';
const STEERED = 'angular_is_steering_angle: true';

test('every key is said in plain words, and none is doubted', () => {
  const { text, refusals, warnings } = check(
    'rules:',
    '  sonars:  {topic: sonars, per: msg.header.frame_id, min_sources: 5, fault_when: msg.range < 0.3, reaction: hold}',
    '  front:   {topic: fields, healthy_while: "msg.status[0]", reaction: hold, direction: [forward], muted_by: docking}',
    '  docking: {reaction: slow, max_linear_speed: 0.15, max_angular_speed: 0.5}',
    '  battery: {topic: battery_state, fault_when: msg.voltage < 22, clears_when: msg.voltage > 24, tolerate: 5,',
    '            reaction: slow, max_linear_speed: 0.3, max_angular_speed: 0.5, description: The battery is low}',
    '  crowd:   {topic: nearest_person, reaction: slow, max_linear_speed: 0.4 * msg.range, max_angular_speed: 0.8 * msg.range}',
  );
  expect([refusals, warnings]).toEqual([[], []]);
  for (const words of [
    'each msg.header.frame_id is a source with its own value and age; 5 sources must be fresh',
    'zeroes any command with forward motion, and passes others at up to 0.3 m/s and 0.5 rad/s',
    'it is muted while docking slows the robot',
    'slows the robot to 0.15 m/s and 0.5 rad/s while it lasts',
    'a bad value counts once it has lasted 5 s',
    'the fault ends only when voltage is above 24',
    'an operator is told "The battery is low"',
    'slows the robot to 0.4 * msg.range m/s and 0.8 * msg.range rad/s',
    'silence, or a limit that is not above zero, is a hold',
  ])
    expect(text).toContain(words);
});

test.each([
  [
    [rule('a', `${SLOW}, direction: [left, turning]`)],
    'command with sideways left motion or turning to',
  ],
  [
    [rule('a', `${BAD}, reaction: slow, max_linear_speed: 0.2, direction: backward`)],
    'backward motion to 0.2 m/s until',
  ],
  [
    [rule('a', `${BAD}, reaction: slow, max_angular_speed: 0.2, direction: turning`)],
    'with turning to 0.2 rad/s until',
  ],
  [[rule('a', `${HOLD}, direction: all`)], 'holds the robot'],
  [
    [
      'rules.a: {topic: motor/diagnostics, message_type: diagnostic_msgs/msg/DiagnosticStatus, fault_when: msg.level >= 2}',
    ],
    'motor/diagnostics',
  ],
  [[rule('a', 'per: msg.id, fault_when: msg.id > 2 and msg.pressed')], 'each msg.id is a source'],
  [[MUTED, rule('b', SLOW), 'max_linear_speed: 1.0'], 'muted while b slows'],
  [
    [rule('a', `${HOLD}, direction: forward`), 'manual_cmd_vel_topic: joy'],
    'manual commands are treated alike',
  ],
  [[rule('a', `${HOLD}, direction: forward`), STEERED], 'others at up to 0.3 m/s, until'],
  [
    [rule('a', `${BAD}, reaction: slow, max_linear_speed: 0.2`), STEERED],
    'angular.z is a steering angle',
  ],
  [
    [rule('a', `${HOLD}, muted_by: [b, c]`), rule('b', SLOW), rule('c', SLOW)],
    'muted while b or c slows',
  ],
])('%j passes, as "%s"', (lines, words) => {
  const { text, refusals, warnings } = check(...lines);
  expect([refusals, warnings]).toEqual([[], []]);
  expect(text).toContain(words);
});

test.each([
  [[rule('a', `${BAD}, muted_by: b`), rule('b', SLOW)], /a stop cannot be muted/],
  [[rule('a', `${SLOW}, muted_by: a`)], /circle of mutes: a/],
  [
    ['a', 'b', 'c'].map((name, index) => rule(name, `${SLOW}, muted_by: ${'bca'[index]}`)),
    /circle of mutes: b, c, a/,
  ],
  [[rule('a', `${HOLD}, muted_by: dockng`)], /no rule. Did you mean "docking"/],
  [[rule('a', `${HOLD}, muted_by: docking`)], /does nothing; add docking: \{reaction: slow/],
  [
    [rule('a', `${HOLD}, muted_by: robot_state`), 'require_robot_state: false'],
    /require_robot_state is false/,
  ],
  [
    [
      rule('a', `${HOLD}, muted_by: runaway`),
      'rules.runaway: {reaction: slow, max_linear_speed: 0.1}',
    ],
    /never mutes/,
  ],
  [[MUTED, rule('b', HOLD)], /only a slow rule can mute/],
  [[MUTED, rule('b', `${BAD}, reaction: slow, max_angular_speed: 1`)], /has no max_linear_speed/],
  [[MUTED, rule('b', `${SLOW}, direction: forward`)], /some directions at full speed/],
  [[MUTED, rule('b', 'reaction: slow, max_linear_speed: msg.x')], /would always mute/],
  [['rules.autonomous_mode: {reaction: hold, muted_by: b}', rule('b', SLOW)], /cannot be muted/],
  [['rules.autonomous_mode: {reaction: hold, direction: forward}'], /takes no direction/],
  [[rule('a', `${BAD}, direction: forward`)], /has a direction, but its reaction is stop/],
  [[rule('a', `${HOLD}, direction: forwards`)], /"forward"/],
  [[rule('a', `${HOLD}, direction: [all, forward]`)], /all directions and also some/],
  [[rule('a', `${HOLD}, direction: [forward, backward, left, right, turning]`)], /every direction/],
  [[rule('a', `${HOLD}, max_linear_speed: 0.1`)], /write reaction: slow, or add a direction/],
  [[rule('a', `${HOLD}, direction: forward, max_linear_speed: msg.x`)], /must be numbers/],
  [
    [rule('a', `${BAD}, reaction: slow, max_angular_speed: 1`), STEERED],
    /slows nothing, since angular.z/,
  ],
  [['rules.docking: {reaction: slow, max_linear_speed: msg.x}'], /has no msg/],
  [['rules.docking: {reaction: slow, max_linear_speed: 0.1, tolerate: 1}'], /takes no tolerate/],
  [[rule('a', 'reaction: slow, max_linear_speed: msg.x, latch: true')], /cannot latch/],
  [[rule('a', 'reaction: slow, max_linear_speed: msg.x, tolerate: 1')], /no bad value to tolerate/],
  [
    [rule('a', 'reaction: slow, max_linear_speed: msg.x, clears_when: msg.y')],
    /no condition to clear/,
  ],
  [[rule('a', `${HOLD}, min_sources: 2, if_silent: ok`)], /takes silence for fine/],
  [[rule('a', `${HOLD}, tolerate: -1`)], /tolerate/],
  [[rule('diagnostics', HOLD)], /check of type "diagnostics"/],
  [['rules.a: {topic: /diagnostics, fault_when: msg.x}'], /check of type "diagnostics"/],
  [[rule('a', `${BAD}, latch: false`), 'latch_on: [a]'], /latch_on names it/],
  [[rule('a', `${FLOAT}, healthy_while: msg.range is not None`)], /is always true/],
  [[rule('a', `${BOOL}, healthy_while: msg.date is not None`)], /no field "date"/],
  [[rule('a', 'healthy_while: msg is not None, if_silent: ok')], /can never trip/],
])('%j is refused: %s', (lines, words) => {
  expect(check(...lines).refusals.join('\n')).toMatch(words);
});

test.each([
  [[rule('a', SLOW), STEERED], /max_angular_speed, which limits nothing/],
  [['max_angular_speed: 1.0', STEERED], /max_angular_speed, which limits nothing/],
  [
    [rule('a', `${BAD}, reaction: slow, max_linear_speed: 0.2, direction: turning`)],
    /spin on the spot/,
  ],
  [
    [rule('a', `${BAD}, reaction: slow, max_angular_speed: 1, direction: forward`)],
    /drive straight/,
  ],
  [['rules.docking: {reaction: hold}'], /can neither dock nor undock/],
  [['rules.docking: {reaction: stop}'], /can neither dock nor undock/],
  [['rules.not_following: {reaction: stop, latch: false}'], /always latches/],
  [['rules.runaway: {reaction: stop, latch: false}'], /always latches/],
  [[rule('a', `${REPORTS}, fault_when: 'msg.status[0].level > 1'`)], /type "diagnostics"/],
  [['rules.a: {topic: /r1/diagnostics, fault_when: msg.x}'], /type "diagnostics"/],
  [[rule('a', `${BOOL}, healthy_while: msg is not None`)], /only the age is watched/],
  [[rule('a', `${BOOL}, healthy_while: msg.data != None`)], /only the age is watched/],
  [[rule('a', 'fault_when: msg is None')], /only the age is watched/],
  [[rule('a', `${BOOL}, fault_when: msg.data, per: msg.data`)], /very value that is judged/],
  [[rule('a', 'fault_when: msg.state == msg.PRESSED, per: msg.state')], /very value that is/],
  [[rule('a', `${NEAR}, per: msg.max_range`)], /is a measurement/],
  [[rule('a', `${NEAR}, per: msg.header.stamp.sec`)], /is a time/],
  [[rule('a', `${BAD}, per: msg.header.stamp.to_sec()`)], /is a time/],
  [
    [rule('a', `${SCAN}, fault_when: 'any(r < 0.3 for r in msg.ranges[-30:30])'`)],
    /write msg.ranges\[-30:\] \+ msg.ranges\[:30\]/,
  ],
  [[rule('a', `${FLOAT}, fault_when: 'msg.range in range(0, 1)'`)], /only whole numbers/],
  [[MUTED, rule('b', SLOW), 'max_linear_speed: 0.2'], /allows the top speed of 0.2/],
  [[MUTED, rule('b', SLOW.replace(BAD, 'healthy_while: "True"'))], /silence never mutes/],
])('%j is doubted: %s', (lines, words) => {
  expect(check(...lines)).toMatchObject({ refusals: [], warnings: [expect.stringMatching(words)] });
});
