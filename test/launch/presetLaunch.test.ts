import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { loadParameters } from '../../src/config/loadParameters.js';
import { extractParameterSources } from '../../src/config/rosArgs.js';
import { inputRules } from '../../src/interlock/rows.js';
import { readPresets } from '../../src/tools/init/presets.js';
import { resolveLaunch } from './resolveLaunch.js';

const CONFIG = join(import.meta.dirname, '../../config');
const folder = mkdtempSync(join(tmpdir(), 'presets-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** The controller's parameters, and the monitor's remappings. */
function launched(file, args, { parameters = {}, distro = 'jazzy' } = {}) {
  const params_file = join(folder, 'params.yaml');
  writeFileSync(params_file, JSON.stringify(parameters));
  const own = Object.keys(parameters).length > 0 || file === 'bringup.launch.py';
  const all = { ...(own && { params_file }), ...args };
  const { commands, nav2Output } = resolveLaunch(file, all, folder, { ROS_DISTRO: distro });
  const { sources } = extractParameterSources(commands.safety_controller.slice(1));
  const { values } = loadParameters(controllerSchema, sources, { fullName: '/safety_controller' });
  const sensors = commands.safety_monitor?.filter((word) => /^(odom|scan):=/.test(word));
  return { values, nav2Output, sensors };
}

const section = (name, values) => ({ [name]: { ros__parameters: values } });
const observing = (sources) =>
  section('local_costmap/local_costmap', {
    plugins: ['inflation', 'voxels'],
    voxels: { observation_sources: Object.keys(sources).join(' '), ...sources },
  });

test.each([
  ['clearpath', {}, ['odom:=platform/odom']],
  ['spot', observing({ a: { topic: '/scan' } }), ['odom:=odometry']],
  [
    'turtlebot4',
    observing({ a: { topic: 'cloud', data_type: 'PointCloud2' }, b: { topic: 'front' } }),
    ['scan:=front'],
  ],
  ['husarion', section('default_monitor', { odom: 'o', scan: 's' }), ['odom:=o', 'scan:=s']],
  ['', observing({ a: { topic: 'front' } }), []],
])('with the preset "%s", the default monitor is remapped', (safety_preset, parameters, rules) => {
  expect(launched('bringup.launch.py', { safety_preset }, { parameters }).sensors).toEqual(rules);
});

test("a monitor file of the user's own means the topics that it names", () => {
  const own = join(folder, 'monitor.yaml');
  writeFileSync(own, 'checks: [{name: odometry, type: topic, topic: odom}]');
  const sensors = [join(CONFIG, 'monitor.yaml'), own].map(
    (monitor_config) =>
      launched('controller.launch.py', { safety_preset: 'spot', monitor_config }).sensors,
  );
  expect(sensors).toEqual([['odom:=odometry'], []]);
});

test.each([
  ['jazzy', 'autonomous/cmd_vel', 'twist_stamped', 'twist_mux_controller/source'],
  ['humble', 'cmd_vel', 'twist', 'joy'],
])('on %s, a Husarion base gets %s, from the launch and from init', (distro, topic, type, pad) => {
  const { values } = launched('controller.launch.py', { safety_preset: 'husarion' }, { distro });
  const preset = readPresets(join(CONFIG, 'robots'), distro).find((it) => it.name === 'husarion');
  for (const parameters of [values, preset.parameters]) {
    expect(parameters).toMatchObject({
      ...{ cmd_vel_out_topic: topic, cmd_vel_out_type: type },
      'rules.joystick_takeover.topic': pad,
    });
  }
  const written = [...preset.lines.settings, ...preset.lines.rules].map((line) => line.trim());
  expect(written.filter((line) => /^(topic|cmd_vel_out_type):/.test(line))).toEqual([
    ...[`cmd_vel_out_type: ${type}`, 'topic: hardware/e_stop', `topic: ${pad}`],
  ]);
});

test.each([
  ['stretch', '/stretch/cmd_vel'],
  ['clearpath', 'cmd_vel'],
  ['deadman', 'cmd_vel'],
])('while %s is only watched, Nav2 and the controller meet on %s', (safety_preset, topic) => {
  const { values, nav2Output } = launched('bringup.launch.py', {
    safety_preset,
    safety_enforce: false,
  });
  expect([nav2Output, values.cmd_vel_in_topic]).toEqual([topic, topic]);
});

test.each([
  ['controller.launch.py', {}, 'optional'],
  ['controller.launch.py', { require_safety_heartbeat: true }, 'stale'],
  ['controller.launch.py', { require_safety_heartbeat: false }, undefined],
  ['bringup.launch.py', {}, 'stale'],
  ['bringup.launch.py', { require_safety_heartbeat: false }, undefined],
])('under a preset in %s with %j, a silent heartbeat is %s', (file, own, ifSilent) => {
  const parameters = section('safety_controller', { priority: 1, ...own });
  const { values } = launched(file, { safety_preset: 'clearpath,deadman' }, { parameters });
  const rule = inputRules(values).find(({ name }) => name === 'safety_heartbeat');
  expect(rule?.ifSilent).toBe(ifSilent);
  expect('rules.safety_heartbeat.if_silent' in values).toBe(ifSilent === 'optional');
});

test.each([
  [{}, { safety_monitor: true }],
  [{ use_robot_state: false }, { safety_monitor: false }],
  [{ use_monitor: false }, { robot_state_machine: true }],
  [{ use_monitor: false, use_robot_state: false }, {}],
])('with %j the monitor and robot-state share one process at most', (args, expected) => {
  const params_file = join(folder, 'state.yaml');
  writeFileSync(params_file, JSON.stringify(section('robot_state_machine', { resume_delay: 1 })));
  const { commands } = resolveLaunch('bringup.launch.py', { params_file, ...args }, folder);
  const readsTheFile = Object.entries(commands)
    .filter(([name]) => !name.startsWith('safety_controller'))
    .map(([name, words]) => [name, words.some((word) => word.endsWith(params_file))]);
  expect(Object.fromEntries(readsTheFile)).toEqual(expected);
});
