import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { productHome } from '../controller/latchFile.js';
import type { StopReport } from './telemetry.js';

/** Ends the name of a file until it is whole. */
export const PARTIAL = '.partial';

const OUR_NAME = /^\d{8}T\d{6}\.\d{3}Z_\w+_\w+-\d+\.mcap(\.partial)?$/;
/** A partial file that is younger may still be written to, here or by a replica. */
const ABANDONED_AFTER_MS = 60_000;

export const defaultIncidentFolder = (): string => join(productHome(), 'incidents');

/** Such as `20260102T030405.678Z_safety_heartbeat_1f2e3d4c-7.mcap`, which sorts by time. */
export function incidentName(stop: StopReport, instance: string): string {
  const word = (text: string, length: number): string =>
    text.replace(/\W+/g, '_').slice(0, length) || 'unknown';
  const time = new Date(stop.time).toISOString().replace(/[-:]/g, '');
  return `${time}_${word(stop.causes[0]?.source ?? '', 60)}_${word(instance, 8)}-${stop.id}.mcap`;
}

/** The names of the incidents in a folder, oldest first. Other files are never ours to touch. */
export async function listIncidents(folder: string): Promise<string[]> {
  return (await readdir(folder)).filter((name) => OUR_NAME.test(name)).sort();
}

/**
 * Removes the oldest incidents until both caps hold, but never `newest`, even if the clock has been
 * set back. Resolves to whether they do hold.
 */
export async function pruneIncidents(
  folder: string,
  newest: string,
  caps: { files: number; bytes: number },
): Promise<boolean> {
  const older = (await listIncidents(folder)).filter((name) => name !== newest).reverse();
  let [files, bytes] = [1, (await stat(join(folder, newest))).size];
  const fits = (): boolean => files <= caps.files && bytes <= caps.bytes;
  const newestFits = fits();
  for (const name of older) {
    const found = await stat(join(folder, name)).catch(() => undefined);
    if (!found?.isFile()) continue;
    if (name.endsWith(PARTIAL) && Math.abs(Date.now() - found.mtimeMs) < ABANDONED_AFTER_MS)
      continue;
    files += 1;
    bytes += found.size;
    if (!fits()) await rm(join(folder, name), { force: true });
  }
  return newestFits;
}
