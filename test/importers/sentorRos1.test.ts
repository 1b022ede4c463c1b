import { expect, test, vi } from 'vitest';
import { load } from './files.js';

const withSteps = (steps: string, keys = '') =>
  load(`- name: /a\n  signal_when: {condition: not published, ${keys}}\n  execute:\n${steps}`);

test('a true lambda is a fault, once it has held for its timeout', () => {
  const { checks, warnings } = load(`
- name : '/battery'
  timeout: 2
  rate: 5
  N: 3
  signal_lambdas:
  - {expression: "lambda msg : msg.voltage < 44", safety_critical: True, tags: [power]}
  - {function: "lambda msg : msg.voltage < 46", autonomy_critical: yes, timeout: 0, N: 0}
  - "lambda msg : msg.voltage < 48"`);
  expect(checks).toMatchObject([
    {
      fault_when: 'lambda msg : msg.voltage < 44',
      severity: 'critical',
      hold: 2,
      every: 3,
      max_rate: 5,
      tags: ['power'],
      if_silent: 'ok',
    },
    { fault_when: 'lambda msg : msg.voltage < 46', severity: 'warning', hold: 0.1, every: 1 },
    { fault_when: 'lambda msg : msg.voltage < 48', severity: 'info' },
  ]);
  expect(warnings).toEqual([]);
});

test('"not published" limits silence, "published" forbids messages, and include: false leaves out', () => {
  const { checks } = load(`
- {name: /a, signal_when: Not Published, timeout: 5}
- {name: /a, signal_when: not published}
- {name: /b, signal_when: {condition: published, default_notifications: False}}
- {name: /c, signal_when: published, include: False}`);
  expect(checks).toMatchObject([
    { type: 'topic', name: '/a: published', timeout: 5 },
    { type: 'topic', name: '/a: published (2)', timeout: 0.4 },
    { type: 'quiet', topic: '/b', log: false },
  ]);
});

test("sentor 2.0's keys on an entry are honoured, with a warning", () => {
  const { checks, warnings } = load(
    '- {name: /a, signal_when: not published, safety_critical: True}',
  );
  expect(checks[0].severity).toBe('critical');
  expect(warnings).toEqual([expect.stringContaining('sentor after 2.0 ignores it')]);
});

test('a mistyped key gets a warning that names the right one', () => {
  const { warnings } = load(
    '- name: /a\n  signal_when:\n    condition: published\n    safety_critcal: True',
  );
  expect(warnings).toEqual([
    '4: "safety_critcal" has no effect here, nor in sentor. Did you mean "safety_critical"?',
  ]);
});

test('process_indices pick and order the steps, counting the lock steps', () => {
  const steps = '  - lock_acquire:\n  - sleep: {duration: 1}\n  - sleep: {duration: 2}';
  expect(
    withSteps(steps, 'process_indices: [2, 0, 1], repeat_exec: True, timeout: 7').reactions,
  ).toMatchObject([
    {
      checks: ['/a: published'],
      steps: [{ duration: 2 }, { duration: 1 }],
      repeat: true,
      rearm: 7,
      lock: '/a, line 1',
    },
  ]);
  expect(withSteps(steps, 'process_indices: []').reactions).toEqual([]);
  expect(() => withSteps(steps, 'process_indices: [3]')).toThrow(':2: "execute" has no step 3');
});

test('each kind of step becomes a native one', () => {
  vi.stubEnv('HORN_TOPIC', '/horn');
  const { reactions } = withSteps(`
  - log: {message: "{1} at {0:.1f}", level: error, msg_args: [msg.x, msg.name]}
  - call: {service_name: /stop, service_args: ["req.data = True"]}
  - publish: {topic_name: HORN_TOPIC, topic_latched: True, topic_args: ["msg.a.b = 2 * 3"]}
  - action: {namespace: /dock, package: docks, action_spec: DockAction, goal_args: [], wait: True}
  - reconf: {params: [{namespace: /n, name: p, value: 0.5}, {namespace: /n, name: q, value: _default}]}
  - shell: {cmd_args: [sleep, 1]}
  - shell: {cmd_args: "ls | wc", shell_features: True}`);
  vi.unstubAllEnvs();
  expect(reactions[0].steps).toMatchObject([
    {
      type: 'log',
      level: 'error',
      message: 'CUSTOM MSG: {} at {}',
      args: ['msg.name', 'round(msg.x, 1)'],
    },
    { type: 'call', service: '/stop', request: { data: true } },
    { type: 'publish', topic: '/horn', latched: true, message: { a: { b: 6 } } },
    { type: 'action', action: '/dock', action_type: 'docks/action/Dock', wait: true },
    { type: 'set_parameter', node: '/n', parameter: 'p', value: 0.5 },
    { type: 'set_parameter', parameter: 'q', restore: true },
    { type: 'command', command: ['sleep', '1'] },
    { type: 'command', command: ['/bin/sh', '-c', 'ls | wc'] },
  ]);
});

test('everything that cannot be honoured is refused in one pass, each by its line', () => {
  const text = `
- name: /a
  signal_lambdas:
  - expression: "lambda msg: __import__('os')"
  - {expression: Custom, file: Custom, package: mine}
  - {expression: "lambda msg: msg.data", safety_critical: "False"}
  execute:
  - custom: {package: mine, name: Step}
  - slep: {duration: 1}
  - call: {service_name: /s, service_args: ["req.stamp = rospy.Time.now()"]}
- signal_when: published
- {name: "/has space", signal_when: published}
- {name: /b, signal_when: sometimes}`;
  const reasons = [
    ':3: __import__\\(\\) is not supported',
    ':4: the Python function Custom cannot be imported',
    ':5: "safety_critical" must be true or false, not "False"',
    ':7: a custom step imports Python',
    ':8: there is no step "slep". Did you mean "sleep"',
    ':9: unknown name "rospy"',
    ':10: "name" is missing',
    ':11: topic "/has space": must be a ROS name',
    ':12: "condition" must be one of published, not published',
  ];
  expect(() => load(text)).toThrow(new RegExp(reasons.join('.*\\n.*rules.yaml')));
});

test("a file for sentor's topic mapping is refused", () => {
  expect(() => load('- {name: /a, arg: msg.data, stat: mean}')).toThrow(/:1: .*topic mapping/);
});
