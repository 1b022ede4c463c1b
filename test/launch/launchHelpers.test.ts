import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';

const ROOT = join(import.meta.dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'launch-'));
afterAll(() => rmSync(folder, { recursive: true }));

const PROGRAM = `
import json, sys
from pathlib import Path
from nav2_safety_launch.parameters import *
from nav2_safety_launch.presets import *
from nav2_safety_launch.trees import *
from nav2_safety_launch.wiring import *
from nav2_safety_launch.yaml_file import *
print(json.dumps(eval(sys.argv[1]), default=str))`;

/** Evaluates a Python expression with the launch files' helpers in scope. */
function python(expression: string): unknown {
  const { status, stdout, stderr } = spawnSync('python3', ['-B', '-c', PROGRAM, expression], {
    cwd: folder,
    env: { ...process.env, PYTHONPATH: `${ROOT}/launch:${process.env.PYTHONPATH ?? ''}` },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

const write = (name: string, text: string | Buffer) => writeFileSync(join(folder, name), text);
const read = (name: string) => readFileSync(join(folder, name), 'utf8');

describe("the gate's topics", () => {
  test('leave Nav2 alone by default', () => {
    expect(python(`gate_topics({}, '/')`)).toEqual(['cmd_vel', 'cmd_vel_filtered']);
  });

  test('move Nav2 off cmd_vel when the base keeps that name, however it is written', () => {
    expect(python(`gate_topics({'cmd_vel_out_topic': '/r1/cmd_vel'}, '/r1')`)).toEqual([
      'cmd_vel_unfiltered',
      '/r1/cmd_vel',
    ]);
  });

  test.each([
    [`{'cmd_vel_in_topic': '/r1/cmd_vel', 'cmd_vel_out_topic': 'cmd_vel'}`, 'drive the base'],
    [`{'cmd_vel_in_topic': 'cmd_vel_nav'}`, "inside Nav2's own chain"],
    [`{'cmd_vel_out_topic': 'cmd_vel_smoothed'}`, "inside Nav2's own chain"],
  ])('are refused where Nav2 would get around the gate: %s', (settings, cause) => {
    expect(() => python(`gate_topics(${settings}, '/r1')`)).toThrow(cause);
  });

  test('of a controller that only watches follow Nav2, whatever the wiring would be', () => {
    const rewired = `{'cmd_vel_in_topic': 'gated', 'cmd_vel_out_topic': '/r1/cmd_vel'}`;
    const own = `{'cmd_vel_out_topic': 'own'}`;
    expect(
      python(
        `[watched_topics(${rewired}, nav2_output(monitor), '/r1') for monitor in ({}, ${own})]`,
      ),
    ).toEqual([
      ['cmd_vel', 'cmd_vel_filtered'],
      ['own', '/r1/cmd_vel'],
    ]);
  });

  test("of a preset wait for enforce, but the user's own do not", () => {
    const preset = `{'cmd_vel_in_topic': 'cmd_vel_unfiltered', 'cmd_vel_out_topic': 'cmd_vel'}`;
    const owns = `({'enforce': False}, {}, {'enforce': False, 'cmd_vel_in_topic': 'mine'})`;
    expect(python(`[unwired_preset(${preset} | own, own, '/') for own in ${owns}]`)).toEqual([
      { cmd_vel_in_topic: 'cmd_vel', cmd_vel_out_topic: 'cmd_vel_filtered' },
      {},
      {},
    ]);
  });

  test("are fed by each distro's last publishers", () => {
    expect(python(`dict(velocity_remaps('humble', 'in', {}))`)).toEqual({
      'velocity_smoother:cmd_vel_smoothed': 'in',
      'behavior_server:cmd_vel': 'in',
    });
    expect(python(`dict(velocity_remaps('jazzy', 'in', {'cmd_vel_out_topic': 'own'}))`)).toEqual({
      'collision_monitor:own': 'in',
      'docking_server:cmd_vel': 'in',
      'following_server:cmd_vel': 'in',
    });
  });
});

describe('a parameter file', () => {
  const text = `# café
/**: { ros__parameters: { a: 1, b: 1 } }
safety_controller: { ros__parameters: { b: 2 } }
r1: { safety_controller: { ros__parameters: { c: 3 } } }
/r2/safety_controller: { ros__parameters: { c: 4 } }
`;
  test.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Windows-1252', Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1')],
  ])("in %s gives this robot's settings, the last one winning", (_, bytes) => {
    write('p.yaml', bytes);
    const settings = python(`settings_for(read_document('p.yaml'), 'safety_controller', '/r1')`);
    expect(settings).toEqual({ a: 1, b: 2, c: 3 });
  });

  test('is read as rcl reads it, where PyYAML would refuse or differ', () => {
    const values = 'tab:\t1, sign: =, day: 2024-13-01, time: 12:30, small: 1e-3, text: "1e-3"';
    const section = (body: string) => `a: { ros__parameters: { ${body} } }\n`;
    write(
      'p.yaml',
      `${section(values)}${section('on: off, tagged: !x 5, str: !!str 5')}---\n${section('z: 0x10')}`,
    );
    expect(python(`settings_for(read_document('p.yaml'), 'a', '/')`)).toEqual({
      ...{ tab: 1, sign: '=', day: '2024-13-01', time: '12:30', small: 0.001, text: '1e-3' },
      ...{ on: false, tagged: '5', str: '5', z: 16 },
    });
  });

  test('is moved to a namespace with its rules as written, each on its line', () => {
    const rules = `  ros__parameters:\r
    rules:\r
      a: {topic: é, healthy_while: "msg.x[0] == 'safety_controller: #'"}\r
      b:\r
        healthy_while: !msg.data\r
        fault_when: msg.a #> 3\r
other: {}`;
    write('p.yaml', `\ufeff# café\r\n/safety_controller: # ours\r\n${rules}`);
    expect(
      python(`[with_keys_renamed('p.yaml', {n: '/**/' + n}) for n in ('safety_controller', 'x')]`),
    ).toEqual([`# café\r\n"/**/safety_controller": # ours\r\n${rules}`, null]);
  });

  test('reaches Nav2 without our sections, and without aliases, which rcl refuses', () => {
    write(
      'p.yaml',
      `/**: { ros__parameters: &shared { plugin_lib_names: &mine [mine], safety_controller: 1 } }
other: { ros__parameters: { <<: *shared, list: *mine } }
r1: { safety_controller: { ros__parameters: { rules: { a: { fault_when: '$(' } } } } }`,
    );
    const nav2 = `without_nodes(read_document('p.yaml'), ['safety_controller'])`;
    const guarded = `with_navigator_settings(${nav2}, {'plugin_lib_names': ['ours']}, '/')`;
    expect(python(`read_document(write_document(${guarded}, Path('out.yaml')))`)).toEqual({
      '/**': { ros__parameters: { plugin_lib_names: ['ours'], safety_controller: 1 } },
      other: {
        ros__parameters: { plugin_lib_names: ['mine'], safety_controller: 1, list: ['mine'] },
      },
      bt_navigator: { ros__parameters: { plugin_lib_names: ['ours'] } },
    });
    expect(read('out.yaml')).not.toMatch(/[&*]\w/);
  });

  test.each([
    ['missing', undefined, 'cannot read the parameter file missing'],
    ['broken', 'a: b\nc: [', 'line 2'],
    ['endless', 'a: &a [*a]', 'expand to too many values'],
  ])('that is %s is refused', (name, text, cause) => {
    if (text) write(name, text);
    expect(() => python(`read_document('${name}')`)).toThrow(cause);
  });
});

test("a robot's preset lies under the user's file, and an unknown robot is told the known ones", () => {
  mkdirSync(join(folder, 'robots'));
  write('robots/mule.yaml', '/**/c: { ros__parameters: { a: 1, b: 1 } }');
  write('robots/ox.yaml', '');
  write('own.yaml', 'c: { ros__parameters: { b: 2 } }');
  const settings = (robot: string) =>
    python(
      `layered_settings([*preset_files(Path('robots'), ['${robot}'], ''), 'own.yaml'], 'c', '/r1')`,
    );
  expect(settings('mule')).toEqual({ a: 1, b: 2 });
  expect(() => settings('../own')).toThrow(
    'no preset for the robot "../own". robots has: mule, ox',
  );
});

describe('guarding a tree', () => {
  const guard = (source: string) =>
    python(`guard_tree(Path('${source}'), {'permission_topic': 'a&b'}, Path('out.xml'))`);
  const tree = (id: string, body = '<Spin />') => `<BehaviorTree ID="${id}">${body}</BehaviorTree>`;

  test("puts the guard above the main tree's root, and keeps includes working", () => {
    const body = '<RecoveryNode><CheckAutonomyAllowed /></RecoveryNode>';
    const trees = tree('Other') + tree('Main', `<!-- mine -->${body}`);
    write('in.xml', `<root main_tree_to_execute="Main"><include path="sub.xml"/>${trees}</root>`);
    expect(guard('in.xml')).toBe('out.xml');
    expect(read('out.xml')).toContain(
      `<include path="${folder}/sub.xml" />${tree('Other')}` +
        tree('Main', `<WhilePermitted permission_topic="a&amp;b">${body}</WhilePermitted>`),
    );
  });

  test('leaves one as it is that has either guard', () => {
    const shipped = join(ROOT, 'behavior_trees/v4/navigate_to_pose.xml');
    const condition = '<ReactiveSequence><CheckAutonomyAllowed/><Spin/></ReactiveSequence>';
    write('condition.xml', `<root>${tree('Main', condition)}</root>`);
    expect([guard(shipped), guard('condition.xml')]).toEqual([shipped, 'condition.xml']);
  });

  test('finds it by its ID on Lyrical, and gives the copy an ID of its own', () => {
    mkdirSync(join(folder, 'trees'));
    write('trees/a.xml', 'not XML');
    write('trees/b.xml', `<root main_tree_to_execute="A">${tree('A')}${tree('B')}</root>`);
    write('trees/c.xml', `<root>${tree('C')}</root>`);
    const find = (id: string, distro = 'lyrical') =>
      `find_tree('${id}', [Path('none'), Path('trees')], '${distro}')`;
    for (const id of ['B', 'C']) {
      python(`guard_tree((found := ${find(id)})[0], {}, Path('${id}.xml'), found[1])`);
    }
    const guarded = '<WhilePermitted><Spin /></WhilePermitted>';
    expect(read('B.xml')).toBe(
      `<root main_tree_to_execute="B">${tree('A')}${tree('B', guarded)}</root>`,
    );
    expect(read('C.xml')).toBe(
      `<root main_tree_to_execute="CWhilePermitted">${tree('CWhilePermitted', guarded)}</root>`,
    );
    expect(python(find('B', 'jazzy'))).toEqual(['B', null]);
    expect(() => python(find('D'))).toThrow('no behavior tree has the ID "D"');
  });

  test('outwaits any pause that the controller rides out', () => {
    expect(python(`guard_ports({'stall_timeout': 2})`)).toEqual({ timeout: '2500' });
  });
});

test('the package does not depend on nav2_bringup, which would bring Gazebo', () => {
  const manifest = readFileSync(join(ROOT, 'package.xml'), 'utf8');
  const needed = [...manifest.matchAll(/>(\w+)<\/\w*depend>/g)].map(([, name]) => name);
  expect(needed.filter((name) => /^nav(2|igation)/.test(name!))).toEqual(['nav2_msgs']);
});
