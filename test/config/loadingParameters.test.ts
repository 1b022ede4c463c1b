import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { loadParameters } from '../../src/config/loadParameters.js';
import { extractParameterSources, splitRosArgs } from '../../src/config/rosArgs.js';
import { checkParameters } from '../../src/controller/checkParameters.js';

const folder = mkdtempSync(join(tmpdir(), 'parameters-'));
afterAll(() => rmSync(folder, { recursive: true }));

let count = 0;
function file(content) {
  const path = join(folder, `${++count}.yaml`);
  writeFileSync(path, content);
  return ['--params-file', path];
}
const section = (name, ...lines) =>
  `${name}:\n  ros__parameters:\n${lines.map((line) => `    ${line}\n`).join('')}`;
const ours = (...lines) => file(section('safety_controller', ...lines));

function load(args, fullName = '/safety_controller') {
  const sharedName = fullName.replace(/[^/]+$/, 'safety_controller');
  const loaded = loadParameters(controllerSchema, extractParameterSources(args).sources, {
    fullName,
    sharedName,
  });
  checkParameters(loaded.values, loaded.origins, (topic) =>
    topic.startsWith('/') ? topic : `/${topic}`,
  );
  return { ...loaded.values, warnings: loaded.warnings };
}

describe('sections', () => {
  test.each([
    ['safety_controller', '/safety_controller'],
    ['/safety_controller', '/safety_controller'],
    ['/**', '/a/b/safety_controller'],
    ['/**/safety_controller', '/safety_controller'],
    ['/**/safety_controller', '/a/b/safety_controller'],
    ['/*/safety_controller', '/a/safety_controller'],
    ['/a/safety_controller', '/a/safety_controller'],
    ['/a/*', '/a/safety_controller'],
  ])('%s is read by %s', (name, node) => {
    expect(load(file(section(name, 'priority: 7')), node).priority).toBe(7);
  });

  test.each([
    ['safety_controller', '/a/safety_controller'],
    ['/*/safety_controller', '/a/b/safety_controller'],
    ['/b/safety_controller', '/a/safety_controller'],
    ['safety_controler', '/safety_controller'],
  ])('a file with only %s is refused by %s', (name, node) => {
    expect(() => load(file(section(name, 'priority: 7')), node)).toThrow(
      `.yaml:2: no section for the node ${node}`,
    );
  });

  test('a namespace may be written as nested keys', () => {
    expect(
      load(
        file('a:\n  safety_controller:\n    ros__parameters: {priority: 3}'),
        '/a/safety_controller',
      ).priority,
    ).toBe(3);
  });

  test('a replica reads the shared section and then its own, whatever their order', () => {
    const both = file(
      section('spare', 'priority: -1') +
        section('safety_controller', 'priority: 5', 'settle_time: 1'),
    );
    expect(load(both, '/spare')).toMatchObject({ priority: -1, settle_time: 1 });
  });

  test('the last one wins, among sections, files and -p alike', () => {
    expect(
      load(file(section('safety_controller', 'priority: 1') + section('/**', 'priority: 2')))
        .priority,
    ).toBe(2);
    expect(load([...ours('priority: 1'), '-p', 'priority:=2']).priority).toBe(2);
    expect(load(['-p', 'priority:=2', ...ours('priority: 1')]).priority).toBe(1);
    expect(load(['-p', 'safety_controller:priority:=4', '-p', 'other:priority:=5']).priority).toBe(
      4,
    );
  });
});

describe('ways of saving a file', () => {
  const text = `# Größe\n${section('safety_controller', 'expected_active_state: prêt€', 'update_timeout: 2', 'require_robot_state: False')}`;
  test.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16, big endian and unmarked', Buffer.from(text, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(text.replace('€', '\x80'), 'latin1')],
  ])('%s reads like a clean one', (_name, bytes) => {
    expect(load(file(bytes))).toMatchObject({
      expected_active_state: 'prêt€',
      update_timeout: 2,
      require_robot_state: false,
    });
  });

  test('anchors, merges and the tuples that launch writes are understood', () => {
    const text = `x:\n  ros__parameters: &base {priority: 3}\n${section('safety_controller', '<<: *base', 'estop_topics: !!python/tuple [a]')}`;
    expect(load(file(text))).toMatchObject({ priority: 3, estop_topics: ['a'] });
  });
});

describe('mistakes', () => {
  test.each([
    [
      'heartbeat_timout: 1',
      ':3: unknown parameter "heartbeat_timout". Did you mean "heartbeat_timeout"?',
    ],
    [
      'heartbeat_timeout: soon',
      ':3: heartbeat_timeout must be a number from 0.01 to 3600, not "soon"',
    ],
    ['heartbeat_timeout: 0', ':3: heartbeat_timeout must be a number'],
    ['heartbeat_timeout: .nan', 'not NaN'],
    ['heartbeat_timeout:', 'not nothing'],
    ['priority: 1.5', 'must be a whole number'],
    ['require_robot_state: 0', 'must be true or false'],
    ['lifecycle_mode: manger', 'Did you mean "manager"?'],
    ['estop_topics: button', 'must be a list'],
    ['odom_topic: my odom', 'must be a ROS name'],
    [
      'cmd_vel_out_topic: /cmd_vel',
      ':3: cmd_vel_in_topic and cmd_vel_out_topic are the same topic, /cmd_vel',
    ],
    [
      'estop_topics: [safety/heartbeat]',
      'safety_heartbeat_topic and estop_topics are the same topic',
    ],
    ['latch_on: [safety_hartbeat]', 'Did you mean "safety_heartbeat"?'],
    ['a: [', 'not valid YAML'],
  ])('%s is refused', (line, message) => {
    expect(() => load(ours(line))).toThrow(message);
  });

  test('every mistake is named at once', () => {
    expect(() => load(ours('priority: x', 'settle_time: -1'))).toThrow(
      /:3: priority.*\n.*:4: settle_time/,
    );
  });

  test('a mistyped ros__parameters, a missing file and a bad -p are named', () => {
    expect(() => load(file('safety_controller:\n  ros_parameters:\n    priority: 1'))).toThrow(
      ':3: "priority" is not under ros__parameters',
    );
    expect(() => load(['--params-file', join(folder, 'none')])).toThrow(
      'none: there is no such file',
    );
    expect(() => load(['-p', 'priority=1'])).toThrow('expected name:=value');
  });

  test('a file that is huge, or would expand to be, is refused', () => {
    const levels = [...Array(12).keys()].map(
      (n) => `l${n + 1}: &l${n + 1} [${Array(9).fill(`*l${n}`)}]`,
    );
    expect(() => load(file(['l0: &l0 x', ...levels].join('\n')))).toThrow(
      'aliases expand to more than',
    );
    expect(() => load(['--params-file', '/dev/zero'])).toThrow('larger than the limit');
  });
});

test("a command's own arguments may stand before and after the ROS ones", () => {
  expect(splitRosArgs(['a', '--ros-args', '-p', 'x:=1', '--', 'b'])).toEqual({
    args: ['a', 'b'],
    rosArgs: ['--ros-args', '-p', 'x:=1'],
  });
});
