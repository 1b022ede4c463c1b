import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LATCHED } from '../../src/ros/rosNode.js';
import { record, sandboxFor } from '../support/index.js';
import { launch } from './launch.js';

const OURS = '$(find-pkg-share nav2_safety_controller)/launch/controller.launch.py';
const args = (how, values = {}) =>
  Object.entries(values).map(([name, value]) => `<arg name="${name}" ${how}="${value}"/>`);

test.for([
  { title: "a parent's robot", declares: { robot: 'waffle' }, says: 'robot:=waffle is taken for' },
  {
    title: "a parent's robot and enforce that we would understand",
    declares: { robot: 'waffle', enforce: 'false' },
    typed: { robot: 'clearpath' },
    says: 'write safety_preset:=clearpath',
  },
  {
    title: 'robot and enforce in the include',
    declares: { robot: 'waffle' },
    gives: { robot: 'clearpath', enforce: 'false' },
    becomes: { hasPreset: true, enforce: 'false' },
  },
  {
    title: 'robot and enforce, typed for a parent that may only read them',
    typed: { robot: 'clearpath', enforce: 'false' },
    says: 'write safety_enforce:=false',
  },
  {
    title: "a parent's robot and enforce, declared in a group",
    declares: { robot: 'waffle', enforce: 'true' },
    isGrouped: true,
    typed: { robot: 'clearpath', enforce: 'false' },
    says: 'write safety_preset:=clearpath',
  },
  {
    title: 'our own names, through any parent',
    declares: { robot: 'waffle', safety_preset: 'clearpath', safety_enforce: 'false' },
    becomes: { hasPreset: true, enforce: 'false' },
  },
  { title: "a parent's respawn", declares: { respawn: 'false' }, says: 'respawn:=false is inh' },
])('$title', async ({ declares, gives, isGrouped, typed = {}, says = '', becomes }, context) => {
  const sandbox = await sandboxFor(context);
  const parent = join(sandbox.home, 'parent.launch.xml');
  const include = args('value', { standby: 'false', ...gives }).join('');
  const body = `${args('default', declares).join('')}<include file="${OURS}">${include}</include>`;
  writeFileSync(parent, `<launch>${isGrouped ? `<group>${body}</group>` : body}</launch>`);
  const system = launch(sandbox, parent, typed);
  context.onTestFinished(() => system.stop(), 30_000);
  const type = 'diagnostic_msgs/msg/DiagnosticStatus';
  const statuses = record(await sandbox.node(), type, 'safety_controller/status', LATCHED);
  const { values } = await sandbox.until('the controller', () => statuses[0]);
  const status = Object.fromEntries(values.map(({ key, value }) => [key, value]));
  expect({ hasPreset: 'emergency_stop' in status, enforce: status.enforce }).toEqual({
    ...{ hasPreset: false, enforce: 'true' },
    ...becomes,
  });
  expect(system.output()).toContain(says);
});
