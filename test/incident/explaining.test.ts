import { mkdtempSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { McapWriter, TempBuffer } from '@mcap/core';
import { afterAll, expect, test } from 'vitest';
import { UserError } from '../../src/config/userError.js';
import { explainIncident } from '../../src/tools/explain/explainIncident.js';
import { findIncident } from '../../src/tools/explain/findIncident.js';
import { OPENING } from '../../src/formats/incident.js';
import { formatExplanation } from '../../src/tools/explain/formatExplanation.js';
import { readIncident } from '../../src/tools/explain/readIncident.js';
import { fixture, reason } from './samples.js';

const folder = mkdtempSync(join(tmpdir(), 'explain-'));
afterAll(() => rmSync(folder, { recursive: true }));

const whole = readFileSync(fixture(1));
const spread = (count: number) =>
  Array.from(
    { length: count },
    (_, index) => 1 + Math.floor(((whole.length - 2) * index ** 3) / (count - 1) ** 3),
  );

function read(bytes: Uint8Array | string) {
  writeFileSync(join(folder, 'file'), bytes);
  return readIncident(join(folder, 'file'));
}

async function mcapWith(name: string, metadata: Record<string, string>) {
  const writable = new TempBuffer();
  const writer = new McapWriter({ writable });
  await writer.start({ profile: 'ros2', library: 'other' });
  await writer.addMetadata({ name, metadata: new Map(Object.entries(metadata)) });
  await writer.end();
  return writable.get();
}

test('a file of format version 1 is explained', async () => {
  const explanation = explainIncident(await readIncident(fixture(1)));
  expect(explanation).toMatchObject({
    formatVersion: 1,
    integrity: 'whole',
    caveats: [],
    code: 'safety_heartbeat:bad_value',
    firstCause: { source: 'safety_heartbeat' },
    otherCauses: [{ source: 'robot_state' }],
    speed: { stream: 'measured', linear: 0.5 },
    parameters: { odom_topic: 'odom' },
  });
  expect(explanation.budgets.map(({ verdict }) => verdict)).toEqual([
    ...Array(4).fill('met'),
    'not measured',
  ]);
  const text = formatExplanation(explanation);
  expect(text).toMatch(/^The robot stopped because safety_heartbeat is false/);
  expect(text).toMatch(
    /First cause\n {2}safety_heartbeat is false[^]*Other causes\n {2}robot_state is "paused"/,
  );
  expect(text).toMatch(/\+0\.\d{3} s {2}transition {2}ACTIVE -> DEACTIVATING/);
  expect(text).toMatch(/PAUSE on \S+ succeeded/);
});

test('a file of format version 2 leads with its root cause, and has inner transitions on request', async () => {
  const explanation = explainIncident(await readIncident(fixture(2)));
  expect(explanation).toMatchObject({ formatVersion: 2, integrity: 'whole', code: 'lidar:silent' });
  const text = formatExplanation(explanation);
  expect(text).toMatch(
    /^The robot stopped because check lidar failed: scan has been silent for [\d.]+ s/,
  );
  expect(text).toMatch(/\n {2}so \w+_heartbeat is false.*\n {2}so robot_state is/);
  expect(text).toMatch(/\n {2}near +good +slow to 0.2 m\/s .*msg.range is 5/);
  const inner = /DEACTIVATING.cancelling -> DEACTIVATING/;
  expect(text).not.toMatch(inner);
  expect(formatExplanation(explanation, true)).toMatch(inner);
});

test('with enforce off it says what would have happened, and judges no budget', async () => {
  const incident = await readIncident(fixture(2));
  incident.opening.parameters.enforce = false;
  const text = formatExplanation(explainIncident(incident));
  expect(text).toMatch(/^The robot would have stopped because.*\n.*would have stopped it/);
  expect(text).not.toContain('Budgets');
});

test('a missed budget stands out, and text from the file cannot steer the terminal', async () => {
  const incident = await readIncident(fixture(1));
  incident.stop.budgets.cancel.took = 201;
  incident.stop.causes = [reason('\x1b[2Jx\nforged')];
  const text = formatExplanation(explainIncident(incident));
  expect(text).toMatch(/Cancel accepted +201 ms +limit 200 ms +MISSED/);
  expect(text).toContain('\uFFFD[2Jx\uFFFDforged is false');
});

test('a file that is cut short anywhere says so, and gives its cause if that is left', async () => {
  for (const length of spread(40)) {
    const outcome = await read(whole.subarray(0, length)).then(explainIncident, (error) => error);
    if (outcome instanceof UserError) {
      expect(outcome.message).toMatch(/is cut short: not even the cause/);
      expect(length).toBeLessThan(4000);
    } else {
      expect(outcome).toMatchObject({
        integrity: 'cut short',
        firstCause: { source: 'safety_heartbeat' },
      });
      expect(formatExplanation(outcome)).toContain('The file is cut short.');
    }
  }
});

test('no changed bit in the data passes for whole', async () => {
  const summaryStart = Number(whole.readBigUInt64LE(whole.length - 28));
  for (const offset of spread(60).filter((each) => each < summaryStart)) {
    const changed = Buffer.from(whole);
    changed[offset] ^= 1;
    const outcome = await read(changed).then(explainIncident, (error) => error);
    if (!(outcome instanceof UserError)) expect(outcome.integrity, `at ${offset}`).toBe('damaged');
  }
});

test.each([
  ['an empty file', () => '', /it is empty/],
  ['text', () => 'robot_state: active\n', /it is not an MCAP file/],
  ["somebody else's bag", () => mcapWith('rosbag2', {}), /an MCAP file, but not an incident/],
  [
    'a later format',
    () => mcapWith(OPENING, { format_version: '99' }),
    /format version 99, and this release reads up to 2/,
  ],
  [
    'an opening that lacks its stop',
    () => mcapWith(OPENING, { format_version: '1' }),
    /is damaged/,
  ],
])('%s is refused plainly', async (_what, make, message) => {
  const error = await read(await make()).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UserError);
  expect(error.message).toMatch(message);
});

test('a folder stands for its latest incident', async () => {
  await expect(findIncident(folder)).rejects.toThrow(/there is no incident in/);
  await expect(readIncident(await findIncident(join(folder, 'absent')))).rejects.toThrow(
    /no such file/,
  );
  const names = ['20260102T000000.000Z_latch_a-1.mcap', '20260103T000000.000Z_latch_b-1.mcap'];
  for (const name of names) writeFileSync(join(folder, name), '');
  expect(await findIncident(folder)).toBe(join(folder, names[1]));
});

test('an incident that is still being written is waited for, and an abandoned one is not', async () => {
  const whole = join(mkdtempSync(join(folder, 'live-')), '20260104T000000.000Z_latch_c-1.mcap');
  writeFileSync(`${whole}.partial`, '');
  utimesSync(`${whole}.partial`, 0, 0);
  expect(await findIncident(join(whole, '..'))).toBe(`${whole}.partial`);
  writeFileSync(`${whole}.partial`, 'more');
  setTimeout(() => renameSync(`${whole}.partial`, whole), 150);
  expect(await findIncident(join(whole, '..'))).toBe(whole);
});

test('what was barred and muted before the stop is told', async () => {
  const incident = await readIncident(fixture(1));
  expect(formatExplanation(explainIncident(incident))).not.toContain('Just before');
  const before = incident.snapshots.findLast(({ time }) => time < incident.stop.time);
  before.gate.barred = ['backward', 'turning'];
  Object.assign(before.inputs[0], { name: 'front', mutedBy: 'docking' });
  expect(formatExplanation(explainIncident(incident))).toContain(
    'Just before the trigger\n  Barred: backward motion and turning\n  Muted by docking: front\n',
  );
});
