import { readFileSync } from 'node:fs';
import { messageOf } from '../config/userError.js';
import { isCustodyRecord, type CustodyRecord } from '../nav2/custody.js';
import { replaceFile } from './replaceFile.js';

const FORMAT_VERSION = 1;

export interface CustodyStore {
  /** What was stored at start. */
  stored: CustodyRecord | undefined;
  /** Never blocks, and does nothing with the record that it was last given. */
  save(record: CustodyRecord | undefined): void;
}

/** Keeps across a restart who put Nav2 down. Without that, a Nav2 that is down is left down. */
export function createCustodyFile(latchPath: string, warn: (text: string) => void): CustodyStore {
  const path = latchPath.replace(/(\.json)?$/, '.nav2.json');
  let latest: CustodyRecord | undefined;
  let writing = Promise.resolve();
  let hasFailed = false;

  async function write(record: CustodyRecord): Promise<void> {
    if (record !== latest) return;
    try {
      await replaceFile(path, { version: FORMAT_VERSION, ...record });
      hasFailed = false;
    } catch (error) {
      if (!hasFailed)
        warn(`Cannot write ${path}, so a restart may leave Nav2 down: ${messageOf(error)}`);
      hasFailed = true;
    }
  }

  function read(): CustodyRecord | undefined {
    try {
      const data = JSON.parse(readFileSync(path, 'utf8')) as { version?: unknown } | null;
      if (data?.version === FORMAT_VERSION && isCustodyRecord(data)) return data;
      throw new Error('not a file that this release knows');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT')
        warn(`Cannot read ${path}, so a Nav2 that is down stays down: ${messageOf(error)}`);
      return undefined;
    }
  }

  return {
    stored: read(),
    save(record) {
      if (!record || record === latest) return;
      latest = record;
      writing = writing.then(() => write(record));
    },
  };
}
