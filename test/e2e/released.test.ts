/** The fixtures are config/ as of commit bb28dc0, and what that commit wrote in one latched stop. */
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readYamlFile } from '../../src/config/readYamlFile.js';
import { LATCHED } from '../../src/ros/rosNode.js';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { explainIncident } from '../../src/tools/explain/explainIncident.js';
import { formatExplanation } from '../../src/tools/explain/formatExplanation.js';
import { readIncident } from '../../src/tools/explain/readIncident.js';
import { record } from '../support/index.js';
import { BOOL, PATIENT, stageFor } from './controller/stageFor.js';

const released = (name) => join(import.meta.dirname, '../fixtures/released', name);

test('check finds nothing to say against the released files', () => {
  const report = checkFiles([released('safety_controller.yaml'), released('monitor.yaml')], {});
  expect([report.refusals, report.warnings]).toEqual([[], []]);
});

test('the released files run, and a released latch holds until it is reset', async (context) => {
  const stage = await stageFor(context);
  const { sandbox, node } = stage;
  const latchFile = join(sandbox.home, 'latches.json');
  copyFileSync(released('latches.json'), latchFile);
  const mux = readYamlFile(released('twist_mux.yaml')).value['/**/twist_mux'].ros__parameters;
  const locks = record(node, BOOL, mux.locks.safety.topic);
  const checks = record(
    node,
    'diagnostic_msgs/msg/DiagnosticArray',
    'other/safety_monitor/status',
    LATCHED,
  );

  const settings = Object.entries({ ...PATIENT, latch_file: latchFile });
  sandbox.start([
    ...['run', '--ros-args', '--params-file', released('safety_controller.yaml')],
    ...settings.flatMap(([key, value]) => ['-p', `${key}:=${value}`]),
  ]);
  // In a namespace of its own, or its false heartbeats would keep the controller stopped.
  sandbox.start([
    'monitor',
    '--config',
    released('monitor.yaml'),
    '--ros-args',
    '-r',
    '__ns:=/other',
  ]);

  await stage.untilReason(/^latched: the e-stop on bumper is true/);
  await sandbox.until("the mux's lock", () => locks.at(-1)?.data === true);
  expect(await stage.call('reset')).toMatchObject({ success: true });
  await stage.drive();
  await sandbox.until('the lock to open', () => locks.at(-1)?.data === false);

  await sandbox.until("the monitor's status", () => checks.length > 0);
  const names = checks.at(-1).status.map(({ name }) => name);
  for (const { name } of readYamlFile(released('monitor.yaml')).value.checks) {
    expect(names).toContainEqual(expect.stringContaining(name));
  }
});

test('a released incident opens whole', async () => {
  const incident = await readIncident(released('incident.mcap'));
  const { ending, events, snapshots, traffic } = incident;
  // As the released reader counts them.
  expect([ending, events.length, snapshots.length, traffic.length]).toEqual(['whole', 19, 79, 269]);
  const text = formatExplanation(explainIncident(incident));
  expect(text).toContain('the e-stop on bumper is true (age 0.00 s, limit 1.50 s)');
  expect(text).toMatch(/Zero velocity sent +0\.9 ms/);
});
