import { access, constants, lstat, open, rm } from 'node:fs/promises';
import { makeFolder } from '../../config/makeFolder.js';
import { messageOf, UserError } from '../../config/userError.js';

/** Fails now, if it can be told now that these files could not be written. */
export async function prepareFolder(folder: string, paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    if (await lstat(path).catch(() => undefined))
      throw new UserError(`${path} exists, and init overwrites nothing. Name another folder.`);
  }
  try {
    await makeFolder(folder);
    // The dot makes this fail for a file.
    await access(`${folder}/.`, constants.W_OK);
  } catch (error) {
    throw new UserError(`cannot write to the folder ${folder}: ${messageOf(error)}`);
  }
}

/** Writes all of them or none, and never over a file that has appeared meanwhile. */
export async function writeNewFiles(texts: Record<string, string>): Promise<void> {
  const created: string[] = [];
  for (const [path, text] of Object.entries(texts)) {
    try {
      const file = await open(path, 'wx');
      created.push(path);
      await file.writeFile(text).finally(() => file.close());
    } catch (error) {
      await Promise.all(created.map((each) => rm(each)));
      throw new UserError(`cannot write ${path}, so nothing was written: ${messageOf(error)}`);
    }
  }
}
