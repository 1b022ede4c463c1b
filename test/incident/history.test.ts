import {
  appendFileSync,
  copyFileSync,
  mkdtempSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { foldTallies } from '../../src/reporting/recording/foldTallies.js';
import { createLedgerFile } from '../../src/reporting/recording/ledgerFile.js';
import { ledgerName, toLine } from '../../src/formats/ledger.js';
import { readIncidentOpening } from '../../src/tools/explain/readIncident.js';
import { formatHistory } from '../../src/tools/history/formatHistory.js';
import { parseSince } from '../../src/tools/history/parseSince.js';
import { readTallies } from '../../src/tools/history/readTallies.js';
import { sumUp } from '../../src/tools/history/sumUp.js';
import { fixture, tally } from './samples.js';

const DAY = 86_400_000;
const NOW = Date.now();
let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'history-'));
  return () => rmSync(folder, { recursive: true });
});

const pathOf = (node = '/safety_controller') => join(folder, ledgerName(node));
const history = async (wanted = {}) => sumUp(folder, await readTallies(folder), wanted);

/** As a new process would. */
async function write(tallies, node?) {
  const ledger = createLedgerFile(pathOf(node));
  tallies.forEach(ledger.add);
  await ledger.flush();
}

test('replicas and restarts add up by root cause, the commonest stop first', async () => {
  const missed = { name: 'cancel', took: 240, limit: 200 };
  await Promise.all([
    write([
      tally(NOW - 9 * DAY, 'bumper:bad_value'),
      tally(NOW - DAY, 'lidar:silent', { worst: missed }),
    ]),
    write(
      [tally(NOW, 'lidar:silent', { worst: { name: 'rest', took: 400, limit: 500 } })],
      '/standby',
    ),
  ]);
  await write([
    tally(NOW, 'lidar:silent', { count: 0, lost: 60_000 }),
    tally(NOW, 'near:bad_value', { reaction: 'slow', count: 30, enforce: false }),
  ]);

  const week = await history({ since: parseSince('7d', NOW) });
  expect(week.causes).toMatchObject([
    { code: 'lidar:silent', count: 2, lost: 62_000, worst: missed },
    { code: 'near:bad_value', count: 30 },
  ]);
  expect(formatHistory(week)).toMatch(
    /^lidar:silent stopped the robot most: 2 times, for 1 min 2 s.\n[^]*cancel 240 ms OVER 200 ms[^]*would have slowed +near/,
  );
  expect((await history()).totals.stop).toEqual({ count: 3, lost: 63_000 });
});

test('reports are counted, and come after whatever restrained the robot', async () => {
  await write([tally(NOW, 'runaway:bad_value', { reaction: 'report', count: 3, lost: 900 })]);
  expect(formatHistory(await history())).toMatch(
    /^runaway:bad_value was reported most: 3 times, for 0.9 s.\n.*0 slows and 3 reports \(0.9 s\)/,
  );
  await write([tally(NOW, 'near:bad_value', { reaction: 'slow' })]);
  expect((await history()).causes.map(({ reaction }) => reaction)).toEqual(['slow', 'report']);
});

test('changes to manual mode never head the list', async () => {
  await write([tally(NOW, 'autonomous_mode:changed', { count: 50 }), tally(NOW, 'lidar:silent')]);
  expect(formatHistory(await history())).toMatch(
    /^Apart from changes to manual mode, lidar:silent /,
  );
});

test('robots that share a folder are kept apart', async () => {
  await write([tally(NOW, 'lidar:silent', { robot: '/a' })], '/a/safety_controller');
  await write([tally(NOW, 'lidar:silent', { robot: '/b' })], '/b/safety_controller');
  expect(formatHistory(await history())).toMatch(/Robot .*\n +\/a .*\n +\/b /);
  expect((await history({ robot: '/b' })).totals.stop.count).toBe(1);
});

test('a damaged line costs only itself, and cannot steer the terminal', async () => {
  await write([tally(NOW, 'a\x1b[2J')]);
  appendFileSync(
    pathOf(),
    `\0\0\nnull\n${toLine(tally(NOW, 'b', { count: -5 }))}{"version":1,"rob`,
  );
  await write([tally(NOW, 'c')]);
  const found = await history();
  expect(found.totals.stop.count).toBe(2);
  expect(formatHistory(found)).toContain('has 4 lines that are damaged');
  expect(formatHistory(found)).not.toContain('\x1b');
});

test('what a full disk refused is written later, once', async () => {
  symlinkSync('/dev/full', pathOf());
  const ledger = createLedgerFile(pathOf());
  for (let count = 0; count < 1000; count++) ledger.add(tally(NOW, `cause ${count % 3}`));
  await expect(ledger.flush()).rejects.toMatchObject({ code: 'ENOSPC' });
  rmSync(pathOf());
  await ledger.flush();
  expect((await history()).totals.stop).toEqual({ count: 1000, lost: 1_000_000 });
});

test('a ledger that has grown too large is folded, and this week stays exact to the hour', async () => {
  const times = Array.from({ length: 7000 }, (_, index) => NOW - (7000 - index) * 3_600_000);
  writeFileSync(
    pathOf(),
    times.map((time, index) => toLine(tally(time, `cause ${index % 3}`))).join(''),
  );
  await write([tally(NOW, 'last')]);
  expect(statSync(pathOf()).size).toBeLessThan(300_000);
  expect((await history()).totals.stop.count).toBe(7001);
  expect((await history({ since: NOW - 7 * DAY })).totals.stop.count).toBe(7 * 24 + 1);
});

test('folding keeps every total within its bound, whatever the times and causes', async () => {
  const any = fc.tuple(fc.nat(800), fc.nat(60), fc.nat(3), fc.constantFrom('stop', 'hold'));
  const sum = (tallies, key) => tallies.reduce((total, each) => total + each[key], 0);
  await fc.assert(
    fc.asyncProperty(fc.array(any, { maxLength: 200, size: 'max' }), async (drawn) => {
      const tallies = drawn.map(([age, code, count, reaction]) =>
        tally(NOW - age * DAY, String(code), { count, reaction }),
      );
      const folded = await foldTallies(tallies, 20, NOW);
      expect(folded.length).toBeLessThanOrEqual(20);
      for (const key of ['count', 'lost']) expect(sum(folded, key)).toBe(sum(tallies, key));
    }),
    { numRuns: 30 },
  );
});

test('an incident counts by itself only where no ledger has counted it', async () => {
  copyFileSync(fixture(1), join(folder, 'old.mcap'));
  copyFileSync(fixture(2), join(folder, 'new.mcap'));
  writeFileSync(join(folder, 'junk.mcap'), 'junk');
  const { stop } = await readIncidentOpening(fixture(2));
  await write([tally(Math.floor(stop.time), 'lidar:silent')]);
  const { causes, caveats } = await history();
  expect(
    Object.fromEntries(causes.map((it) => [it.code, [it.count, it.incidents[0].name]])),
  ).toEqual({
    'safety_heartbeat:bad_value': [1, 'old.mcap'],
    'lidar:silent': [1, 'new.mcap'],
  });
  expect(caveats).toEqual([
    expect.stringMatching(/junk.mcap is not an incident/),
    expect.stringMatching(/^1 stop is known only/),
  ]);
});

test('an empty folder says so, and a missing one is an error', async () => {
  expect(formatHistory(await history())).toBe('There is no stop, hold or slow on record.');
  await expect(readTallies(join(folder, 'absent'))).rejects.toThrow(/absent: no such folder/);
});

test('--since takes ages and dates, and refuses the rest', () => {
  expect(['90s', '30m', '1.5 hours', '1w'].map((text) => NOW - parseSince(text, NOW))).toEqual([
    90_000,
    1_800_000,
    5_400_000,
    7 * DAY,
  ]);
  expect(parseSince('2026-03-01', NOW)).toBe(new Date(2026, 2, 1).getTime());
  expect(parseSince('2026-03-01T08:00:00Z', NOW)).toBe(Date.UTC(2026, 2, 1, 8));
  for (const text of ['', '7', '-1d', '3 months', '2026-02-30', '2026-03-01T25:00'])
    expect(() => parseSince(text, NOW), text).toThrow(/--since takes an age/);
});
