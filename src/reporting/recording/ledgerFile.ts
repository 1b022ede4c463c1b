import { open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { makeFolder } from '../../config/makeFolder.js';
import { PARTIAL } from '../../formats/incidentFolder.js';
import { readLedger, toLine } from '../../formats/ledger.js';
import { addTallies, kindOf, type Tally } from '../../formats/tally.js';
import { foldTallies } from './foldTallies.js';

const MAX_BYTES = 1e6;
/** That many fill about a quarter of the file. */
const FOLDED_LINES = 800;
/** Beyond this many, those that wait for the disk are added up by cause. */
const MAX_WAITING = 200;
const LINES_AT_A_WRITE = 20;

export interface LedgerFile {
  /** Only keeps it for the next `flush`. */
  add(tally: Tally): void;
  hasWaiting(): boolean;
  /** Rejects with the disk's error. What was not written waits for the next call. */
  flush(): Promise<void>;
}

/** Appends to one controller's ledger, and folds it when it has grown too large. */
export function createLedgerFile(path: string): LedgerFile {
  const waiting: Tally[] = [];

  /** Resolves to the file's size. */
  async function append(): Promise<number> {
    await makeFolder(dirname(path));
    const file = await open(path, 'a');
    try {
      for (let tally; (tally = waiting[0]); waiting.shift()) {
        // A line that a full disk or a power cut has torn must not run into this one.
        await file.appendFile(`\n${toLine(tally)}`);
      }
      await file.datasync();
      return (await file.stat()).size;
    } finally {
      await file.close();
    }
  }

  async function fold(): Promise<void> {
    const folded = await foldTallies((await readLedger(path)).tallies, FOLDED_LINES, Date.now());
    const draft = await open(path + PARTIAL, 'w');
    try {
      for (let at = 0; at < folded.length; at += LINES_AT_A_WRITE) {
        const lines = folded.slice(at, at + LINES_AT_A_WRITE).map(toLine);
        await draft.appendFile(lines.join(''));
      }
      await draft.datasync();
      await rename(path + PARTIAL, path);
    } finally {
      await draft.close();
      await rm(path + PARTIAL, { force: true });
    }
  }

  return {
    hasWaiting: () => waiting.length > 0,

    add(tally) {
      // The first may be on its way to the disk.
      const index =
        waiting.length < MAX_WAITING
          ? -1
          : waiting.findLastIndex((each, at) => at > 0 && kindOf(each) === kindOf(tally));
      const alike = waiting[index];
      if (alike) waiting[index] = addTallies(alike, tally);
      else if (waiting.length < 2 * MAX_WAITING) waiting.push(tally);
    },

    async flush() {
      if ((await append()) > MAX_BYTES) await fold();
    },
  };
}
