import { expect, test } from 'vitest';
import { writeCauseReport } from '../../src/formats/causes.js';
import { toStatus } from '../../src/monitor/toStatus.js';
import { examineMonitor, examineRobotState } from '../../src/tools/doctor/examineCauses.js';
import { followCauses } from '../../src/tools/doctor/followCauses.js';
import { createRig } from '../monitor/rig.js';

const odometry = { type: 'topic', topic: 'odom', timeout: 1, grace: 0 };

const graph = { publishersOf: (topic) => (topic === '/r1/scan' ? [{}] : []) };

/** What a monitor in this namespace sends each second. */
function monitorSays(namespace, check, input) {
  const { engine, play, world } = createRig(check);
  play(input);
  const reports = engine.outputs.map(({ topic, value, causes }) =>
    writeCauseReport('safety_monitor', {
      type: 'heartbeat',
      topic: `${namespace}/${topic}`,
      value,
      causes,
    }),
  );
  return [...engine.checks.map((it) => toStatus('safety_monitor', it, world.now)), ...reports];
}

function findingsAfter(...messages) {
  let hear;
  const causesOf = followCauses({
    resolve: (name) => name,
    subscribe: (_type, _topic, _qos, listener) => (hear = listener),
  });
  for (const status of messages) hear({ status });
  const causes = causesOf(['/r1/safety/heartbeat', '/r1/warning/heartbeat', '/r1/robot_state']);
  return [...examineMonitor({ causes, graph, namespace: '/r1' }), ...examineRobotState({ causes })];
}

test('a check that keeps a heartbeat down is a problem, and is named once', () => {
  expect(findingsAfter(monitorSays('/r1', odometry, '-'))).toMatchObject([
    {
      level: 'problem',
      text: 'The check it fails: nothing has been heard on odom. That keeps /r1/safety/heartbeat and /r1/warning/heartbeat false.',
    },
  ]);
});

test('a check that only reports is advice', () => {
  const says = monitorSays('/r1', { ...odometry, severity: 'info' }, '-');
  expect(findingsAfter(says)).toMatchObject([{ level: 'advice' }]);
});

test("a fault that is over, or another robot's, is no finding", () => {
  const [broken, mended] = ['-', '-0'].map((input) => monitorSays('/r1', odometry, input));
  expect(findingsAfter(broken, mended, monitorSays('/r2', odometry, '-'))).toEqual([
    { level: 'ok', text: 'Its check passes.' },
  ]);
});

test('a refused set_state is a problem, whose fix is the command that works', () => {
  const refusal = { request: 'active', reason: 'it is disabled', remedy: 'Run: this' };
  const says = (topic) => [
    writeCauseReport('node', {
      type: 'robot_state',
      topic,
      state: 'disabled',
      since: 0,
      code: 'started',
      text: '',
      refusal,
    }),
  ];
  expect(findingsAfter(says('/r2/robot_state'))).toEqual([]);
  expect(findingsAfter(says('/r1/robot_state'))).toEqual([
    { level: 'problem', text: 'set_state active was refused: it is disabled.', fix: 'Run: this' },
  ]);
});

test.each([
  ['nobody publishes', odometry, /^Mend that[^.]*\.$/],
  ['is published', { ...odometry, topic: 'scan' }, /in a container/],
  ['is still being discovered', { ...odometry, grace: 9 }, /only just started/],
])('the fix for an unheard topic that %s', (_title, check, fix) => {
  expect(findingsAfter(monitorSays('/r1', check, '-'))[0].fix).toMatch(fix);
});
