import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** The names in a folder, sorted; none if there is no such folder. */
export const namesIn = (folder: string): string[] =>
  existsSync(folder) ? readdirSync(folder).sort() : [];

/** Every file at or below a folder. */
export const filesUnder = (folder: string): string[] =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)],
  );

/** Changes when the contents of the files do, wherever they are. */
export const fingerprint = (files: string[]): string =>
  files.reduce((hash, file) => hash.update(readFileSync(file)), createHash('sha256')).digest('hex');

export const remove = (path: string): void => rmSync(path, { recursive: true, force: true });

export function emptyFolder(folder: string): void {
  remove(folder);
  mkdirSync(folder, { recursive: true });
}
