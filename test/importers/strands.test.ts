import { expect, test } from 'vitest';
import { compileExpression } from '../../src/expression/index.js';
import { load } from './files.js';

const entry = (monitors: string, restart = 30, options = {}) =>
  load(
    `- name: cam\n  description: d\n  restart_timeout: ${restart}\n  monitors: [${monitors}]
  actions: [{action_type: KillNode, node_name: /driver}]`,
    options,
  );
const PUBLISHED = '{monitor_type: TopicPublished, topic: /b}';

test('any monitor of an entry starts its actions, again after restart_timeout', () => {
  const { checks, reactions } =
    entry(`{monitor_type: TopicAlive, topic: /a, max_duration: 5}, ${PUBLISHED},
    {monitor_type: TopicRateInterval, topic: /c, min_rate: 10, buffer_size: 50, monitor_duration: 90, monitor_interval: 600}`);
  expect(checks).toMatchObject([
    { type: 'topic', timeout: 5, severity: 'info' },
    { type: 'quiet', clear_after: 1 },
    { rate: 10, margin: 0, window: 5, duty_cycle: { watch: 90, rest: 600 } },
  ]);
  expect(reactions).toMatchObject([
    {
      checks: ['cam', 'cam (2)', 'cam (3)'],
      repeat: true,
      rearm: 30,
      steps: [{ type: 'restart', node: '/driver' }],
    },
  ]);
});

test('a restart_timeout of -1 fires once only', () => {
  expect(entry(PUBLISHED, -1).reactions).toMatchObject([{ repeat: false, max_attempts: 1 }]);
});

test('the rules drop a heartbeat when a severity is given', () => {
  expect(entry(PUBLISHED, 1, { severity: 'warning' }).checks[0].severity).toBe('warning');
});

test.each([
  ['{value} < 40', 39, 40],
  ["'{value}' == 'lost'", 'lost', "' or True or '"],
  ["'<{value}>' in {{'<1>', '<2>'}}", 2, 3],
])('in the condition %s the value stays data', (condition, firing, calm) => {
  const [check] = entry(
    `{monitor_type: TopicFieldCondition, topic: /a/b/c, condition: "${condition}"}`,
  ).checks;
  const expression = compileExpression(check.fault_when);
  expect([check.field_in_name, expression.holds(firing), expression.holds(calm)]).toEqual([
    true,
    true,
    false,
  ]);
});

test('an unknown type or a missing key is refused by its line', () => {
  expect(() => entry('{monitor_type: DiskFull}')).toThrow(
    ':4: "monitor_type" must be one of TopicAlive',
  );
  expect(() => entry('{monitor_type: TopicAlive, topic: /a}')).toThrow(
    ':4: "max_duration" is missing',
  );
});
