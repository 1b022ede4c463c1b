import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { loadParameters } from '../../src/config/loadParameters.js';
import { checkParameters } from '../../src/controller/checkParameters.js';
import { escalateFields } from '../../src/controller/escalateService.js';
import { fingerprintOfRules, withRuleParameters } from '../../src/controller/ruleParameters.js';
import { inputRules } from '../../src/interlock/rows.js';

const folder = mkdtempSync(join(tmpdir(), 'rules-'));
afterAll(() => rmSync(folder, { recursive: true }));

function load(...lines) {
  const path = join(folder, 'robot.yaml');
  writeFileSync(
    path,
    `safety_controller:\n  ros__parameters:\n${lines.map((line) => `    ${line}\n`).join('')}`,
  );
  const { values, origins } = loadParameters(controllerSchema, [{ type: 'file', path }], {
    fullName: '/safety_controller',
  });
  checkParameters(values, origins, (topic) => `/${topic}`);
  return values;
}
const rule = (keys, name = 'a') => `rules: {${name}: {${keys}}}`;
const OWN = 'topic: t, fault_when: msg.data';
const ruleNamed = (name, parameters) => inputRules(parameters).find((each) => each.name === name);

test("a rule has the manual's defaults", () => {
  const own = ruleNamed('a', load(rule(OWN)));
  expect(own).toMatchObject({
    ifSilent: 'stale',
    latch: undefined,
    messageType: '',
    restraint: { reaction: 'stop', clearTime: 1000, allowsManual: false },
  });
  expect(own.ageLimit()).toBe(1500);
});

test('a built-in row keeps what is not changed, and takes its type from the graph once its condition is', () => {
  expect(
    ruleNamed('warning_heartbeat', load(rule('reaction: hold', 'warning_heartbeat'))),
  ).toMatchObject({
    topic: 'warning/heartbeat',
    messageType: 'std_msgs/msg/Bool',
    restraint: { reaction: 'hold', allowsManual: true, allowsRamp: false },
  });
  const state = ruleNamed('robot_state', load(rule('fault_when: msg.state == 10', 'robot_state')));
  expect([state.messageType, state.expressions.condition.isHealthy({ state: 3 })]).toEqual([
    '',
    true,
  ]);
});

test.each([
  [
    [rule(`${OWN}, timout: 1`)],
    /robot.yaml:3: unknown parameter "rules.a.timout".*rules.a.timeout/,
  ],
  [[rule(`${OWN}, reaction: pause`)], /must be one of stop, hold, slow, report/],
  [[rule('reaction: hold', 'warning_hartbeat')], /needs a topic.*warning_heartbeat/],
  [[rule('topic: t')], /needs healthy_while or fault_when/],
  [[rule(`${OWN}, healthy_while: msg.data`)], /not both/],
  [
    [rule('topic: t, fault_when: msg.data ==')],
    /robot.yaml:3: rule "a" has a mistake in fault_when/,
  ],
  [[rule(`${OWN}, reaction: slow`)], /needs max_linear_speed or max_angular_speed/],
  [[rule(`${OWN}, max_linear_speed: 0.3`)], /write reaction: slow/],
  [[rule(`${OWN}, message_type: Bool`)], /such as std_msgs\/msg\/Bool/],
  [[rule(`${OWN}, reaction: slow, max_linear_speed: 1`, 'stop')], /uses itself/],
  [[rule('timeout: 2', 'runaway')], /takes no timeout/],
  [
    [rule('topic: safety/heartbeat, message_type: std_msgs/String, healthy_while: msg.data')],
    /one is std_msgs\/msg\/Bool and the other/,
  ],
  [
    ['enable_cmd_vel_filter: false', rule(`${OWN}, reaction: hold`)],
    /only if enable_cmd_vel_filter/,
  ],
  [
    ['heartbeat_timeout: 1', rule('timeout: 2', 'safety_heartbeat')],
    /robot.yaml:4 and .*robot.yaml:3: .* but heartbeat_timeout is 1/,
  ],
  [['robot_state_topic: x', rule('topic: other', 'robot_state')], /but robot_state_topic is "x"/],
  [
    ['expected_active_state: go', rule('fault_when: msg.data', 'robot_state')],
    /but expected_active_state/,
  ],
  [
    ['require_robot_state: false', rule('latch: true', 'robot_state')],
    /require_robot_state is false/,
  ],
  [['latch_on: [robot_state]', rule('latch: false', 'robot_state')], /latch_on names it/],
  [['escalate_request: {data: true}'], /escalate_service is not set/],
  [['escalate_service: s', 'escalate_request: "data"'], /must be a map of fields/],
])('%j is refused', (lines, message) => {
  expect(() => load(...lines)).toThrow(message);
});

test('one thing may be set both ways alike, and then follows a live change', () => {
  const parameters = load('heartbeat_timeout: 2', rule('timeout: 2', 'safety_heartbeat'));
  const { ageLimit } = ruleNamed('safety_heartbeat', parameters);
  parameters.heartbeat_timeout = 1;
  expect(ageLimit()).toBe(1000);
});

test.each(['{stop: {now: true}, level: 2}', '"{stop: {now: true}, level: 2}"'])(
  'escalate_request may be %s',
  (request) => {
    const { escalate_request } = load('escalate_service: s', `escalate_request: ${request}`);
    expect(escalateFields(escalate_request)).toEqual({ stop: { now: true }, level: 2 });
  },
);

test('what ros2 param shows of the rules loads as the same table', () => {
  const parameters = load(
    'estop_topics: [e]',
    'latch_on: [warning_heartbeat]',
    rule(`${OWN}, reaction: slow, max_angular_speed: 0.5`),
  );
  const shown = withRuleParameters(parameters);
  expect(shown).toMatchObject({
    'rules.a.timeout': 1.5,
    'rules.robot_state.topic': 'robot_state',
    'rules.runaway.reaction': 'report',
  });
  const again = load(
    ...Object.entries(shown).map(([key, value]) => `${key}: ${JSON.stringify(value)}`),
  );
  expect(fingerprintOfRules(again)).toBe(fingerprintOfRules(parameters));
  expect(fingerprintOfRules(again)).not.toBe(fingerprintOfRules(load(rule(OWN))));
});

test('a built-in row whose condition was changed can be dumped and loaded too', () => {
  const parameters = load(
    rule('fault_when: msg.state == 10, timeout: 3, topic: status', 'robot_state'),
  );
  const again = load(
    ...Object.entries(withRuleParameters(parameters))
      .filter(([key]) => key.startsWith('rules.'))
      .map(([key, value]) => `${key}: ${JSON.stringify(value)}`),
  );
  expect(fingerprintOfRules(again)).toBe(fingerprintOfRules(parameters));
});
