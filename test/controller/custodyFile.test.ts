import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createCustodyFile } from '../../src/controller/custodyFile.js';

const RECORD = { custody: 'paused', servers: { '/controller_server': ['01ff'] } };
let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'custody-'))));
afterEach(() => rmSync(folder, { recursive: true }));

test('the last record is kept beside the latch file, which is left alone', async () => {
  const warn = vi.fn();
  const latchPath = join(folder, 'latches.json');
  const store = createCustodyFile(latchPath, warn);
  store.save({ ...RECORD, custody: 'running' });
  store.save(RECORD);
  await vi.waitUntil(() => existsSync(join(folder, 'latches.nav2.json')), 30_000);
  expect(createCustodyFile(latchPath, warn).stored).toMatchObject(RECORD);
  expect([store.stored, readdirSync(folder), warn.mock.calls]).toEqual([
    undefined,
    ['latches.nav2.json'],
    [],
  ]);
});

test.each([
  '',
  'null',
  JSON.stringify({ version: 2, ...RECORD }),
  JSON.stringify({ version: 1, ...RECORD, custody: 'mine' }),
  JSON.stringify({ version: 1, ...RECORD, servers: { a: 1 } }),
])('a file that holds %j claims nothing, and is named in a warning', (text) => {
  const warn = vi.fn();
  writeFileSync(join(folder, 'latches.nav2.json'), text);
  expect(createCustodyFile(join(folder, 'latches'), warn).stored).toBeUndefined();
  expect(warn.mock.calls).toEqual([[expect.stringContaining('latches.nav2.json')]]);
});

test('a record that cannot be written is a warning', async () => {
  const warn = vi.fn();
  const store = createCustodyFile(join(folder, 'blocked/latches.json'), warn);
  writeFileSync(join(folder, 'blocked'), '');
  store.save(RECORD);
  await vi.waitUntil(() => warn.mock.calls.length, 30_000);
  expect(warn.mock.calls[0][0]).toMatch(/^Cannot write .*a restart may leave Nav2 down/);
});
