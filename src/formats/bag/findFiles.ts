import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { load } from 'js-yaml';
import { z } from 'zod';
import { readTextFile } from '../../config/readTextFile.js';
import { messageOf, UserError } from '../../config/userError.js';
import { listIncidents } from '../incidentFolder.js';

const METADATA = 'metadata.yaml';
const STORAGE_FILE = /\.(mcap|db3|bag)(\.zstd?)?$/;

const metadataSchema = z.object({
  rosbag2_bagfile_information: z.object({ relative_file_paths: z.array(z.string()) }),
});

const unpackedName = (name: string): string => name.replace(/\.zstd?$/, '');
/** What the files of a split bag have in common. */
const stemOf = (name: string): string => name.replace(STORAGE_FILE, '').replace(/_\d+$/, '');

/** Everything else in metadata.yaml is also in the files, so a bag can do without it. */
function listedFiles(folder: string): string[] {
  try {
    const metadata = metadataSchema.parse(load(readTextFile(join(folder, METADATA))));
    const paths = metadata.rosbag2_bagfile_information.relative_file_paths;
    return paths.map((path) => unpackedName(basename(path)));
  } catch {
    return [];
  }
}

async function filesIn(folder: string, warnings: string[]): Promise<string[]> {
  const incident = (await listIncidents(folder)).at(-1);
  if (incident) return [incident];

  const all = await readdir(folder);
  // Playing a compressed bag leaves an unpacked copy beside each file.
  const isCopied = (name: string): boolean =>
    name !== unpackedName(name) && all.includes(unpackedName(name));
  const present = all
    .filter((name) => STORAGE_FILE.test(name) && !name.startsWith('.') && !isCopied(name))
    .sort(new Intl.Collator('en', { numeric: true }).compare);
  if (present.length === 0)
    throw new UserError(`${folder} is not a bag: it has no .mcap or .db3 file`);

  const listed = listedFiles(folder);
  const found = present.filter((name) => listed.includes(unpackedName(name)));
  if (found.length > 0) {
    const missing = listed.filter((name) => !found.map(unpackedName).includes(name));
    warnings.push(...missing.map((name) => `${name} is in ${METADATA}, but not in ${folder}`));
    return found;
  }
  if (new Set(present.map(stemOf)).size > 1)
    throw new UserError(`${folder} holds several recordings. Name one: ${present.join(', ')}`);
  return present;
}

/** A bag's storage files in order. A folder of incidents stands for its latest. */
export async function findFiles(path: string, warnings: string[]): Promise<string[]> {
  try {
    const isFolder = (await stat(path)).isDirectory();
    if (!isFolder && basename(path) !== METADATA) return [path];
    const folder = isFolder ? path : dirname(path);
    return (await filesIn(folder, warnings)).map((name) => join(folder, name));
  } catch (error) {
    if (error instanceof UserError) throw error;
    const isAbsent = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new UserError(
      `cannot read ${path}: ${isAbsent ? 'no such file or folder' : messageOf(error)}`,
    );
  }
}
