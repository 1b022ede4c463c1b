import { readdir, rm, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { productHome } from '../controller/latchFile.js';
import type { StopReport } from './telemetry.js';

/** Ends the name of a file until it is whole. */
export const PARTIAL = '.partial';

const OUR_NAME = /^\d{8}T\d{6}\.\d{3}Z_\w+_\w+-\d+(\.routine)?\.mcap(\.partial)?$/;
const ROUTINE = '.routine.mcap';
/** A partial file that is younger may still be written to, here or by a replica. */
const ABANDONED_AFTER_MS = 60_000;

export const defaultIncidentFolder = (): string => join(productHome(), 'incidents');

export const incidentFolderOf = ({ incident_dir }: { incident_dir: string }): string =>
  resolve(incident_dir || defaultIncidentFolder());

/** The name of a mere change to manual mode, by which pruning knows it without opening it. */
export const asRoutine = (path: string): string => path.replace(/\.mcap$/, ROUTINE);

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
 * Removes incidents until both caps hold: routine ones first, and the oldest first. `newest` stays,
 * even if the clock has been set back, unless it is routine and would cost a real one its place.
 * Resolves to false if one file alone is over the caps.
 */
export async function pruneIncidents(
  folder: string,
  newest: string,
  caps: { files: number; bytes: number },
): Promise<boolean> {
  const older = (await listIncidents(folder)).filter((name) => name !== newest).reverse();
  const isRoutine = (name: string): number => Number(name.endsWith(ROUTINE));
  const byWorth = [newest, ...older].sort((a, b) => isRoutine(a) - isRoutine(b));
  let [files, bytes] = [0, 0];
  let isWithinCaps = true;
  for (const name of byWorth) {
    const found = await stat(join(folder, name)).catch(() => undefined);
    if (!found?.isFile()) continue;
    if (name.endsWith(PARTIAL) && Math.abs(Date.now() - found.mtimeMs) < ABANDONED_AFTER_MS)
      continue;
    files += 1;
    bytes += found.size;
    if (files <= caps.files && bytes <= caps.bytes) continue;
    if (files === 1) isWithinCaps = false;
    else await rm(join(folder, name), { force: true });
  }
  return isWithinCaps;
}
