import { expect, test } from 'vitest';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { toNativeYaml } from '../../src/tools/check/toNativeYaml.js';
import { load, write } from '../importers/files.js';

function check(text: string) {
  const report = checkFiles([write(text)], {});
  return { ...report, text: report.descriptions.flat().join('\n') };
}

test.each([
  [
    'type: topic, topic: /a, rate: 10, timeout: 0.5',
    '/a arrives at 9 Hz or more and is never silent for 0.5 s',
  ],
  ['type: topic, topic: /a', '/a has had at least one message'],
  ['type: quiet, topic: /a', 'nothing is published on /a'],
  ['type: expression, topic: /a, fault_when: msg.x > 1', 'x is not above 1 on /a'],
  ['type: expression, topic: /a, healthy_while: msg.x > 1', 'x is above 1 on /a'],
  [
    'type: statistic, topic: /a, value: msg.z, window: 2, max_mean: 0',
    'msg.z on /a has a mean of at most 0 over 2 s',
  ],
  ['type: node, node: amcl, state: active', 'the node amcl has been active within the last 2 s'],
  ['type: heartbeat, topic: /a, lease: 0.2, max_missed: 3', '/a beats within 3 times 0.2 s'],
  ['type: link, topic: /a, rate: 2', 'at least 50% of the 2 Hz beats on /a arrive over 5 s'],
  ['type: watchdog, timeout: 1', 'the watchdog n is stopped, or fed every 1 s'],
  ['type: action, action: /go, max_duration: 9', 'each goal of /go ends within 9 s'],
  ['type: script, command: [ping, base]', 'ping base, run every 1 s, exits with 0 within 5 s'],
  ['type: diagnostics', 'the top level of the diagnostics is neither an error nor stale'],
])('{%s} is put into words', (keys, words) => {
  expect(check(`checks:\n- {name: n, ${keys}}`).text).toContain(
    `line 2     healthy while ${words}\n`,
  );
});

test('a conversion keeps 64-bit integers and text that looks like something else', () => {
  const { config } = check(`
- name: /a
  signal_when: not published
  execute:
  - publish: {topic_name: /b, topic_args: ["msg.a = 'no'", "msg.b = '1e3'", "msg.c = math.inf", "msg.d = 2 ** 60 + 1"]}`);
  const { message } = load(toNativeYaml(config)).reactions[0].steps[0];
  expect({ ...message, d: BigInt(message.d) }).toEqual({
    a: 'no',
    b: '1e3',
    c: Infinity,
    d: 2n ** 60n + 1n,
  });
});

test("the controller's file is read for each replica, among other nodes' sections", () => {
  const { text, refusals } = check(`
controller_server: {ros__parameters: {anything: 1}}
/**/safety_controller: {ros__parameters: {heartbeat_timeout: 0.5, require_robot_state: false}}
standby: {ros__parameters: {priority: -1}}`);
  expect(refusals).toEqual([]);
  expect(text).toMatch(
    /of \/standby\n {2}autonomous_mode +healthy while.*\n.*\n {2}safety_heartbeat +healthy while safety\/heartbeat is true and at most 0.5 s old/,
  );
  expect(text).toContain('priority is -1 (by default 0)');
});

test.each([
  [
    'safety_controller:\n  ros__parameters:\n    heartbeat_timout: 1',
    /:3: unknown parameter.*"heartbeat_timeout"/,
  ],
  [
    'safety_controller:\n  ros__parameters:\n    cmd_vel_out_topic: /cmd_vel',
    /:3: .*the same topic/,
  ],
  ['safety_controller:\n  ros_parameters:\n    priority: 1', /:3: .*two underscores/],
  ['safety_controler:\n  ros__parameters:\n    update_timeout: 1', /no section for the node/],
  ['robot_state_machine:\n  ros__parameters:\n    resume_delay: -1', /:3: resume_delay must be/],
  [
    'safety_controller: {ros__parameters: {oops: 1}}\nanalyzers: {ros__parameters: {a: {type: IgnoreAnalyzer}}}',
    /:1: unknown parameter/,
  ],
])('the parameter file %j is refused', (text, reason) => {
  expect(check(text).refusals).toEqual([expect.stringMatching(reason)]);
});

test('every rule of the controller is put into words under its own name', () => {
  const { text } = check(`
safety_controller:
  ros__parameters:
    max_linear_speed: 0.8
    estop_topics: [bumper]
    rules:
      battery: {topic: power, fault_when: msg.percentage < 0.1, timeout: 0, latch: true}
      near: {topic: zones, healthy_while: "msg.free[1]", reaction: slow, max_linear_speed: 0.3}
      door: {topic: door, fault_when: msg.data, if_silent: ok, reaction: hold, clear_time: 2}
      runaway: {reaction: stop}`);
  for (const words of [
    'estop:bumper healthy while bumper is false and at most 1.5 s old a fault stops the robot',
    'battery healthy while percentage is not below 0.1 on power, and its publisher is there a fault stops the robot and cancels its goal; it stays until reset',
    'near healthy while free[1] is true on zones, and the message is at most 1.5 s old a fault slows the robot to 0.3 m/s',
    'holds the robot, and keeps its goal, until it has been healthy for 2 s; silence is healthy',
    'runaway healthy while the base does not outrun its commands a fault stops',
    'while no rule holds or stops, at up to 0.8 m/s',
  ]) {
    expect(text.replace(/\s+/g, ' ')).toContain(words);
  }
});

test('with the arguments of run, files and -p are read together, in its namespace', () => {
  const rule = (keys) =>
    write(`/a/safety_controller: {ros__parameters: {rules: {door: {${keys}}}}}`);
  const files = [rule('topic: door, fault_when: msg.data'), rule('timeout: 0.2')];
  const rosArgs = ['--ros-args', '-p', 'rules.door.latch:=true', '-r', '__ns:=/a'];
  expect(checkFiles(files, {}, rosArgs).descriptions.join()).toMatch(/0.2 s old,.*until reset/);
  expect(checkFiles(files, {}, ['--ros-args']).refusals.join()).toContain(
    'no section for the node',
  );
});
