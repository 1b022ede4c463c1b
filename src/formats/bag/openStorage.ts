import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, UserError } from '../../config/userError.js';
import { isZstd, unzstdPieces } from './decompress.js';
import { piecesOf, readAt } from './fileBytes.js';
import { openMcap } from './openMcap.js';
import { openSqlite } from './openSqlite.js';
import type { Storage } from './storage.js';

/** Both formats need random access. The copy has no name, so it goes however this process ends. */
function unpack(packed: number): number {
  const folder = mkdtempSync(join(tmpdir(), 'safety-bag-'));
  const copy = openSync(join(folder, 'unpacked'), 'w+');
  rmSync(folder, { recursive: true });
  try {
    for (const piece of unzstdPieces(piecesOf(packed))) writeFileSync(copy, piece);
  } catch (error) {
    // Data that is cut short or damaged unpacks to a file that is, which its reader notices.
    if (!(error as NodeJS.ErrnoException).code) return copy;
    closeSync(copy);
    const where = `${tmpdir()} (TMPDIR names another place)`;
    throw new Error(`it cannot be unpacked into ${where}: ${messageOf(error)}`, { cause: error });
  }
  return copy;
}

async function openByContent(fd: number, path: string): Promise<Storage> {
  const start = readAt(fd, 0, 16).toString('latin1');
  if (start.startsWith('\x89MCAP')) return openMcap(fd);
  if (start.startsWith('SQLite format 3')) return openSqlite(fd, path);
  if (start.startsWith('#ROSBAG'))
    throw new Error(
      'it is a ROS 1 bag. Convert it first: pip install rosbags, then rosbags-convert --src FILE.bag --dst FOLDER',
    );
  if (start.startsWith('version https://'))
    throw new Error('it is a Git LFS pointer. Run: git lfs pull');
  throw new Error(start === '' ? 'it is empty' : 'it is neither an MCAP nor an SQLite file');
}

/** Goes by what is in the file, whatever its name. */
export async function openStorage(path: string): Promise<Storage> {
  const fds: number[] = [];
  const closeFiles = (): void => fds.splice(0).forEach((fd) => closeSync(fd));
  try {
    let fd = openSync(path, 'r');
    fds.push(fd);
    if (isZstd(readAt(fd, 0, 4))) fds.push((fd = unpack(fd)));
    const storage = await openByContent(fd, path);
    return {
      ...storage,
      close() {
        storage.close();
        closeFiles();
      },
    };
  } catch (error) {
    closeFiles();
    throw new UserError(`cannot read ${path}: ${messageOf(error)}`);
  }
}
