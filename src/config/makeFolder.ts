import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';

/** Like `mkdir -p`. Node's own retries for ever where a parent exists but takes no children, as in /proc. */
export async function makeFolder(path: string): Promise<void> {
  const make = (): Promise<unknown> =>
    mkdir(path).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EEXIST') throw error;
    });
  await make().catch(async (error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' || dirname(path) === path) throw error;
    await makeFolder(dirname(path));
    await make();
  });
}
