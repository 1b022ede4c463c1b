import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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
from nav2_safety_launch.trees import *
from nav2_safety_launch.wiring import *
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
    writeFileSync(join(folder, 'p.yaml'), bytes);
    const settings = python(`settings_for(read_document('p.yaml'), 'safety_controller', '/r1')`);
    expect(settings).toEqual({ a: 1, b: 2, c: 3 });
  });

  test('that is missing is named', () => {
    expect(() => python(`read_document('no.yaml')`)).toThrow('cannot read the parameter file no');
  });
});

describe('guarding a tree', () => {
  const guard = (source: string) =>
    python(`guard_tree(Path('${source}'), {'state_topic': 'a&b'}, Path('out.xml'))`);

  test("puts the condition above the main tree's root, and keeps includes working", () => {
    const other = '<BehaviorTree ID="Other"><Spin /></BehaviorTree>';
    writeFileSync(
      join(folder, 'in.xml'),
      `<root main_tree_to_execute="Main"><include path="sub.xml"/>${other}<BehaviorTree ID="Main">` +
        '<!-- mine --><RecoveryNode><CheckAutonomyAllowed/></RecoveryNode></BehaviorTree></root>',
    );
    expect(guard('in.xml')).toBe('out.xml');
    expect(readFileSync(join(folder, 'out.xml'), 'utf8')).toContain(
      `<include path="${folder}/sub.xml" />${other}<BehaviorTree ID="Main">` +
        '<ReactiveSequence name="WhileAutonomyAllowed"><CheckAutonomyAllowed state_topic="a&amp;b" /><RecoveryNode>',
    );
  });

  test('leaves a guarded one as it is', () => {
    const shipped = join(ROOT, 'behavior_trees/v4/navigate_to_pose.xml');
    expect(guard(shipped)).toBe(shipped);
  });

  test("follows the controller's settings", () => {
    const settings = `{'robot_state_topic': 's', 'expected_active_state': 'go', 'heartbeat_timeout': 2,
      'require_warning_heartbeat': False, 'warning_heartbeat_topic': 'w'}`;
    expect(python(`condition_ports(${settings})`)).toEqual({
      state_topic: 's',
      required_state: 'go',
      heartbeat_timeout: '2000',
      warning_heartbeat_topic: '',
    });
  });

  test("leaves inputs that never go stale to the controller's verdict", () => {
    const ports = python(`condition_ports({'update_timeout': 0})`);
    expect(ports).toEqual({ state_topic: '', mode_topic: '' });
  });
});
