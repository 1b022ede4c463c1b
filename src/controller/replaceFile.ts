import { randomUUID } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { makeFolder } from '../config/makeFolder.js';

/** Writes JSON so that a reader, or a power cut, finds either the old file or the whole new one. */
export async function replaceFile(path: string, data: object): Promise<void> {
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await makeFolder(dirname(path));
    const file = await open(draft, 'w');
    try {
      await file.writeFile(`${JSON.stringify(data)}\n`);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw error;
  }
}
