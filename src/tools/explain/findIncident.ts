import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../config/userError.js';
import { AFTER_MS } from '../../formats/incident.js';
import { listIncidents, PARTIAL } from '../../formats/incidentFolder.js';
import { namespaceOf } from '../../ros/graph.js';
import { readIncidentOpening } from './readIncident.js';

/** The recorder has finished a file this long after it made it, unless it died or its disk hangs. */
const WRITING_MS = AFTER_MS + 2000;
const POLL_MS = 100;

/** A file that cannot be read may be that robot's, and reading it will say what is wrong. */
const mayBeOf = (robot: string, path: string): Promise<boolean> =>
  readIncidentOpening(path).then(
    ({ node }) => (namespaceOf(node) || '/') === robot,
    () => true,
  );

async function latestIn(folder: string, robot: string | undefined): Promise<string> {
  for (const name of (await listIncidents(folder)).reverse())
    if (!robot || (await mayBeOf(robot, join(folder, name)))) return join(folder, name);
  throw new UserError(`there is no incident ${robot ? `of ${robot} ` : ''}in ${folder}`);
}

async function isBeingWritten(path: string): Promise<boolean> {
  if (!path.endsWith(PARTIAL)) return false;
  const found = await stat(path).catch(() => undefined);
  // One that is gone has just been renamed.
  return !found || Math.abs(Date.now() - found.mtimeMs) < WRITING_MS;
}

/** A file stands for itself, and a folder for the latest incident in it, or of one robot, once that is whole. */
export async function findIncident(path: string, robot?: string): Promise<string> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isDirectory()) return path;
  const deadline = performance.now() + WRITING_MS;
  let latest = await latestIn(path, robot);
  while ((await isBeingWritten(latest)) && performance.now() < deadline) {
    await sleep(POLL_MS);
    latest = await latestIn(path, robot);
  }
  return latest;
}
