import { dirname } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { load } from './files.js';

afterEach(() => void vi.unstubAllEnvs());

const YAML =
  '/${ROBOT}/imu:\n  entity_id: px4\n  rate: 200\n  margin: 0.2\n  attempts: 2\n  node_name: /{ROBOT}/mavros';
const INI = `; rates\n[DEFAULT]\nmargin = 0.2\n\n[/\${ROBOT}/imu]\nentity_id=px4\nRate: 200  # Hz\nattempts = 2\nnode_name = /{ROBOT}/mavros`;

test.each([
  ['a.yaml', YAML],
  ['a.ini', INI],
])('a topic in %s has a rate, a margin, a start-up grace and restarts', (name, text) => {
  vi.stubEnv('ROBOT', 'uav');
  const { checks, reactions, warnings } = load(text, { name });
  expect(checks).toMatchObject([
    {
      topic: '/uav/imu',
      entity: 'px4',
      rate: 200,
      margin: 0.2,
      tolerance: 0.01,
      window: 0.5,
      grace: 1,
      severity: 'critical',
    },
  ]);
  expect(reactions).toMatchObject([
    {
      max_attempts: 2,
      only_while_starting: true,
      steps: [{ type: 'restart', node: '/uav/mavros' }],
    },
  ]);
  expect(warnings).toEqual([]);
});

test('an unset variable is refused by its line', () => {
  vi.stubEnv('ROBOT', undefined);
  expect(() => load(INI, { name: 'a.ini' })).toThrow(
    'a.ini:9: the environment variable ROBOT is not set',
  );
});

test('a margin out of range and the keys that change nothing get warnings', () => {
  const { checks, warnings } = load('/a:\n  margin: 5\n  window: 10\n  severity: 3');
  expect(checks[0].margin).toBe(0.1);
  expect(warnings.map((warning) => warning.slice(0, 13))).toEqual([
    '2: a margin o',
    '3: "window" h',
    '4: "severity"',
  ]);
});

test("a driver's scripts start at the file's folder", () => {
  const { checks, reactions, path } = load(
    'lidar: {check_script: check.sh, restart_script: /opt/up.sh -f}',
  );
  expect(checks).toMatchObject([{ type: 'script', command: ['./check.sh'], cwd: dirname(path) }]);
  expect(reactions).toMatchObject([
    { max_attempts: 1, steps: [{ command: ['/bin/sh', '-c', '/opt/up.sh -f'] }] },
  ]);
});

test('keys tell a node from a topic; failing that the name of the file does', () => {
  const typeOf = (text, name) => load(text, { name }).checks[0].type;
  expect(typeOf('/a: {max_restart_attempts: 0}', 'a.yaml')).toBe('node');
  expect(['nodes.yaml', 'topics.yaml'].map((name) => typeOf('/a: {entity_id: x}', name))).toEqual([
    'node',
    'topic',
  ]);
  expect(() => typeOf('/a: {entity_id: x}', 'a.yaml')).toThrow('cannot tell whether');
});

test.each([
  ['rate = 1', 'a.ini:1: a [name] line must come first'],
  ['[/a]\nrate', 'a.ini:2: expected [name] or key = value'],
  ['[/a]\nrate = 1\nRATE = 2', 'a.ini:3: "rate" is already set on line 2'],
  ['[/a]\n[/a]', 'a.ini:2: [/a] is already on line 1'],
  ['[/a]\nrate = 1,5', 'a.ini:2: "rate" must be a number, not "1,5"'],
])('the INI text %j is refused', (text, reason) => {
  expect(() => load(text, { name: 'a.ini' })).toThrow(reason);
});
