import { expect, test } from 'vitest';
import { z } from 'zod';
import { readYamlFile } from '../../src/config/readYamlFile.js';
import { monitorSchema, parseMonitorConfig } from '../../src/monitor/config/index.js';

const parse = (text) => parseMonitorConfig(readYamlFile('/robot/m.yaml', text));

test('the JSON Schema in config/ is current (update it with vitest -u)', async () => {
  const schema = z.toJSONSchema(monitorSchema, { io: 'input', target: 'draft-7' });
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
    '../../config/monitor.schema.json',
  );
});

test('the example is valid, and a check is critical unless it says otherwise', () => {
  const { checks } = parseMonitorConfig(readYamlFile('config/monitor.yaml'));
  expect(checks[0]).toMatchObject({ name: 'lidar', severity: 'critical' });
});

test("paths start at the file's folder", () => {
  const { checks } = parse(`checks:
  - {name: a, type: script, command: [./a.sh]}
  - {name: b, type: module, path: lib/b.js}`);
  expect(checks).toMatchObject([{ cwd: '/robot' }, { path: '/robot/lib/b.js' }]);
});

test.each([
  [
    'type: topic\n    topic: a\n    timout: 1',
    ':5: checks[0].timout: unknown key. Did you mean "timeout"?',
  ],
  [
    'type: topic\n    topic: a\n    qos: {dept: 1}',
    ':5: checks[0].qos.dept: unknown key. Did you mean "depth"?',
  ],
  ['type: topic', ':2: checks[0].topic: is required'],
  ['type: topic\n    topic: a b', ':4: checks[0].topic: must be a ROS name'],
  [
    'type: topic\n    topic: a\n    timeout: -1',
    ':5: checks[0].timeout: must be at least 0, not -1',
  ],
  ['type: topics', ':3: checks[0].type:'],
  ['type: expression\n    topic: a', ':2: checks[0]: needs either healthy_while or fault_when'],
  ['type: expression\n    topic: a\n    fault_when: open(1)', ':5: checks[0].fault_when:'],
  [
    'type: node\n    node: a\n  - {name: x, type: node, node: b}',
    ':5: checks[1].name: "x" is used twice',
  ],
  [
    'type: node\n    node: a\nreactions:\n  - {name: r, checks: [xx], steps: [{type: sleep, duration: 1}]}',
    ':6: reactions[0].checks[0]: this file has no check "xx"',
  ],
])('a mistake is named by file, line and key: %j', (rest, expected) => {
  expect(() => parse(`checks:\n  - name: x\n    ${rest}`)).toThrow(`/robot/m.yaml${expected}`);
});
