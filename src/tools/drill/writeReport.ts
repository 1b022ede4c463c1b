import { rename, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, UserError } from '../../config/userError.js';
import { pageOf } from './page.js';
import type { Report } from './report.js';

/** An earlier report stays, under the time at which it was written. */
async function setAside(folder: string, extension: string): Promise<void> {
  const path = join(folder, `report.${extension}`);
  const written = (await stat(path).catch(() => undefined))?.mtime;
  const time = written?.toISOString().replace(/[-:]|\.\d+/g, '');
  if (time) await rename(path, join(folder, `report.${time}.${extension}`));
}

/** Returns the page's path. */
export async function writeReport(folder: string, report: Report): Promise<string> {
  const withoutSamples = (key: string, value: unknown): unknown =>
    key === 'motion' ? undefined : value;
  const texts = { json: `${JSON.stringify(report, withoutSamples, 2)}\n`, html: pageOf(report) };
  try {
    for (const [extension, text] of Object.entries(texts)) {
      await setAside(folder, extension);
      await writeFile(join(folder, `report.${extension}`), text);
    }
  } catch (error) {
    throw new UserError(`cannot write the report to ${folder}: ${messageOf(error)}`);
  }
  return join(folder, 'report.html');
}
