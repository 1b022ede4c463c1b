import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toRosArgs } from '../../src/sim/rig/rig.js';
import { publishVelocity } from '../../src/sim/velocityTopic.js';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { PATIENT_WITH_INPUTS, publishInputs, rigFor, sandboxFor } from '../support/index.js';
import { param } from './launch.js';

const NODE = '/safety_controller';
const RULES = `
/**/safety_controller:
  ros__parameters:
    rules:
      sonars:  {topic: sonars, per: msg.header.frame_id, min_sources: 5, fault_when: msg.range < 0.3, reaction: hold}
      front:   {topic: fields, healthy_while: "msg.status[0]", reaction: hold, direction: [forward], muted_by: docking}
      docking: {reaction: slow, max_linear_speed: 0.15, max_angular_speed: 0.5}
      battery: {topic: battery_state, fault_when: msg.voltage < 22, clears_when: msg.voltage > 24, tolerate: 5,
                reaction: slow, max_linear_speed: 0.3, max_angular_speed: 0.5, description: The battery is low}
      crowd:   {topic: nearest_person, reaction: slow, max_linear_speed: 0.4 * msg.range, max_angular_speed: 0.8 * msg.range}
`;

test('ros2 param shows every key of a rule, and its dump means the same', async (context) => {
  const sandbox = await sandboxFor(context);
  const [given, dumped] = ['given', 'dumped'].map((name) => join(sandbox.home, `${name}.yaml`));
  writeFileSync(given, RULES);
  const controller = sandbox.start(['run', '--ros-args', '--params-file', given]);
  await sandbox.until('it to start', () => controller.output() !== '', 60_000);
  const get = (key) => param(sandbox, 'get', NODE, `rules.${key}`);
  expect(await get('front.muted_by')).toContain("['docking']");
  expect(await get('crowd.max_linear_speed')).toContain('String value is: 0.4 * msg.range');

  writeFileSync(dumped, await param(sandbox, 'dump', NODE));
  const [first, second] = [given, dumped].map((file) => checkFiles([file], {}));
  expect([second.refusals, second.warnings]).toEqual([[], []]);
  const lines = ({ descriptions }) =>
    descriptions.flat().filter((line) => /healthy|a fault/.test(line));
  expect(lines(second).sort()).toEqual(lines(first).sort());
});

test('ros2 param lowers the top speed, and raises it no higher than at the start', async (context) => {
  const rig = await rigFor(context);
  const { sandbox, observer } = rig;
  publishInputs(rig);
  rig.startRobot();
  rig.startController({ ...PATIENT_WITH_INPUTS, lifecycle_mode: 'none', max_linear_speed: 0.4 });
  await rig.untilState('ACTIVE', 60_000);
  const command = publishVelocity(rig.node, 'cmd_vel', false);
  sandbox.every(50, () => command({ linear: 1, angular: 0 }));
  const set = (value) => param(sandbox, 'set', NODE, 'max_linear_speed', value);
  const untilAt = (speed) =>
    sandbox.until(
      `${speed} m/s`,
      () => Math.abs(observer.all('base').at(-1)?.velocity.linear - speed) < 1e-6,
    );

  expect(await set('0.1')).toContain('successful');
  await untilAt(0.1);
  for (const value of ['0.5', '0.0'])
    expect(await set(value)).toMatch(/failed: max_linear_speed .*0.4/);
  expect(await set('0.4')).toContain('successful');
  await untilAt(0.4);
});

test('a top speed is refused where no command passes the gate', async (context) => {
  const sandbox = await sandboxFor(context);
  const controller = sandbox.start(['run', ...toRosArgs({ enable_cmd_vel_filter: false })]);
  await sandbox.until('it to start', () => controller.output() !== '', 60_000);
  expect(await param(sandbox, 'set', NODE, 'max_angular_speed', '0.5')).toContain(
    'failed: max_angular_speed needs enable_cmd_vel_filter to be true',
  );
});
