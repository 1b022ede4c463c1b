import { expect, test } from 'vitest';
import { load } from './files.js';

const entry = (keys: string, options = {}) =>
  load(`monitors:\n- {name: /a, message_type: std_msgs/msg/Bool, N: 1, ${keys}}`, options);

const lambdaOn = (topic: string, body: string, options = {}) =>
  load(
    `monitors:\n- {name: ${topic}, signal_lambdas: [{expression: "lambda x: ${body}", safety_critical: true}]}`,
    options,
  );

test('a true lambda is health, and a critical one makes the rate critical too', () => {
  const { checks, warnings } = entry(`rate: 8, qos: {reliability: BEST_EFFORT, depth: 5},
    signal_when: {condition: published, autonomy_critical: true},
    signal_lambdas: [{expression: "lambda x: x.data", safety_critical: true}]`);
  const qos = { reliability: 'best_effort', durability: 'volatile', depth: 5 };
  expect(checks).toMatchObject([
    {
      type: 'topic',
      rate: 8,
      margin: 0,
      severity: 'critical',
      qos,
      message_type: 'std_msgs/msg/Bool',
    },
    { healthy_while: 'lambda x: x.data', severity: 'safety', if_silent: 'stale', hold: 0, qos },
  ]);
  expect(warnings).toEqual([]);
});

test.each([
  ['rate: 8', 2],
  ['rate: 0', 2],
  ['rate: 0.2', undefined],
  ['rate: 0, qos: {durability: transient_local}', undefined],
])('with %s, a timeout of 2 gives a silence limit of %s', (keys, timeout) => {
  const { checks, warnings } = entry(`${keys}, signal_when: {condition: published, timeout: 2}`);
  expect(checks[0].timeout).toBe(timeout);
  expect(warnings).toEqual([expect.stringContaining('"timeout"')]);
});

test('"not published" forbids messages, unless a rate asks for them', () => {
  const [forbidden, flowing] = [0, 10].map((rate) =>
    entry(`rate: ${rate}, signal_when: {condition: not published}`),
  );
  expect([forbidden.checks, flowing.checks]).toMatchObject([
    [{ type: 'quiet' }],
    [{ type: 'topic', rate: 10 }],
  ]);
  expect([forbidden.warnings.length, flowing.warnings.length]).toEqual([1, 1]);
});

test('what the original ignores gets a warning, and its steps do not start running', () => {
  const { checks, reactions, warnings } = entry(
    'rate: 1, include: false, execute: [{shell: {cmd_args: [reboot]}}]',
  );
  expect([checks.length, reactions.length]).toEqual([1, 0]);
  expect(warnings).toEqual([
    expect.stringContaining('"execute" is not run'),
    expect.stringContaining('"include"'),
  ]);
});

test('a node monitor becomes a node check', () => {
  const { checks } = load(
    'node_monitors:\n- {name: driver, timeout: 5, poll_rate: 1.0, autonomy_critical: true}',
  );
  expect(checks).toMatchObject([{ type: 'node', node: 'driver', timeout: 5, severity: 'warning' }]);
});

test.each([
  ['/estop/front', 'x.data == True'],
  ['/base', 'x.bumperPressed or x.emergency'],
  ['/vision/heartbeat', 'not x.data'],
  ['/battery', 'x.voltage < 44.0'],
  ['/camera', 'x.width == 0 or x.height == 0'],
  ['/pose', 'x.covariance[0] > 1'],
  ['/pose', 'math.isnan(x.y)'],
])('on %s, "%s" looks inverted until the polarity says that it is a fault', (topic, body) => {
  expect(lambdaOn(topic, body).warnings).toEqual([
    expect.stringMatching(/^2: .*inverted.*--polarity fault/),
  ]);
  const { checks, warnings } = lambdaOn(topic, body, { polarity: 'fault' });
  expect(checks).toMatchObject([{ fault_when: `lambda x: ${body}`, if_silent: 'stale' }]);
  expect(warnings).toEqual([]);
});

test.each([
  ['/estop/front', 'x.data == False'],
  ['/estop_released', 'x.data'],
  ['/battery', 'x.voltage >= 44.0'],
  ['/temperature', 'x.data < 15'],
  ['/stopwatch', 'x.data == True'],
])('on %s, "%s" gets no warning', (topic, body) => {
  expect(lambdaOn(topic, body).warnings).toEqual([]);
});
