import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished, type TestContext } from 'vitest';
import { loadMonitorFiles } from '../../src/monitor/importers/index.js';

/** Writes a file that lasts as long as the test. A first line end is dropped. */
export function write(text: string | Buffer, name = 'rules.yaml'): string {
  const folder = mkdtempSync(join(tmpdir(), 'importers-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), typeof text === 'string' ? text.replace(/^\n/, '') : text);
  return join(folder, name);
}

export const RENAMED = /output topics have new names/;

/** The rules of a file, with its warnings as `line: text`, but for the one that all ROS 1 files get. */
export function load(text: string | Buffer, { name = 'rules.yaml', ...options } = {}) {
  const path = write(text, name);
  const { config, warnings } = loadMonitorFiles([path], options);
  const own = warnings.filter((warning) => warning.startsWith(path) && !RENAMED.test(warning));
  return { ...config, path, warnings: own.map((warning) => warning.slice(path.length + 1)) };
}

/** The path of a real file of another tool. Those are not ours to ship, so the test may be skipped. */
export function sample({ skip }: TestContext, name: string): string {
  const path = resolve(import.meta.dirname, '../../../shared/samples', name);
  if (!existsSync(path)) skip("the other tools' own files are not beside this checkout");
  return path;
}
