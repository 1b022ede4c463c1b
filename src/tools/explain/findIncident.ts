import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../config/userError.js';
import { AFTER_MS } from '../../formats/incident.js';
import { listIncidents, PARTIAL } from '../../formats/incidentFolder.js';

/** The recorder has finished a file this long after it made it, unless it died or its disk hangs. */
const WRITING_MS = AFTER_MS + 2000;
const POLL_MS = 100;

async function latestIn(folder: string): Promise<string> {
  const latest = (await listIncidents(folder)).at(-1);
  if (latest === undefined) throw new UserError(`there is no incident in ${folder}`);
  return join(folder, latest);
}

async function isBeingWritten(path: string): Promise<boolean> {
  if (!path.endsWith(PARTIAL)) return false;
  const found = await stat(path).catch(() => undefined);
  // One that is gone has just been renamed.
  return !found || Math.abs(Date.now() - found.mtimeMs) < WRITING_MS;
}

/** A file stands for itself, and a folder for the latest incident in it, once that is whole. */
export async function findIncident(path: string): Promise<string> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isDirectory()) return path;
  const deadline = performance.now() + WRITING_MS;
  let latest = await latestIn(path);
  while ((await isBeingWritten(latest)) && performance.now() < deadline) {
    await sleep(POLL_MS);
    latest = await latestIn(path);
  }
  return latest;
}
