import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { UserError } from '../../config/userError.js';
import { listIncidents } from '../../formats/incidentFolder.js';

/** A file stands for itself, and a folder for the latest incident in it. */
export async function findIncident(path: string): Promise<string> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isDirectory()) return path;
  const latest = (await listIncidents(path)).at(-1);
  if (latest === undefined) throw new UserError(`there is no incident in ${path}`);
  return join(path, latest);
}
