import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { homedir, hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { LatchState } from '../interlock/latches.js';
import { NOTHING_REMEMBERED, toMemory, type Memory } from '../interlock/memory.js';
import type { Store } from '../replicas/handover.js';
import { messageOf } from '../config/userError.js';
import { replaceFile } from './replaceFile.js';

const FORMAT_VERSION = 1;
const RETRY_MS = 2000;

export interface LatchStore extends Store {
  /** Never rejects and never blocks; `problem` tells whether it worked. It skips what is stored already. */
  save(state: LatchState): Promise<void>;
  /** Resolves when every save so far is over. */
  flush(): Promise<void>;
  problem(): string | undefined;
}

/** For a controller that does not enforce: the file may be that of one that does. */
export const NO_LATCH_FILE: LatchStore = {
  id: '',
  unwritable: undefined,
  read: () => NOTHING_REMEMBERED,
  save: () => Promise.resolve(),
  flush: () => Promise.resolve(),
  problem: () => undefined,
};

/** Our folder under ROS_HOME. */
export const productHome = (): string =>
  join(process.env.ROS_HOME || join(homedir(), '.ros'), 'nav2_safety_controller');

/** One file for each robot on this host; its replicas share it. */
export function defaultLatchPath(namespace: string): string {
  const robot = [
    `domain${Number(process.env.ROS_DOMAIN_ID ?? 0)}`,
    ...namespace.split('/').filter(Boolean),
  ];
  return join(productHome(), `latches.${robot.join('.')}.json`);
}

/** Tries a write beside the file. */
export async function whyUnwritable(path: string): Promise<string | undefined> {
  const trial = `${path}.${randomUUID()}.tmp`;
  try {
    await replaceFile(trial, {});
    await rm(trial);
    return undefined;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return `cannot write ${path}: ${code ?? messageOf(error)}`;
  }
}

/** Keeps latches and standing faults across a restart. A file that cannot be read counts as a latch. */
export function createLatchFile(path: string, unwritable?: string): LatchStore {
  let problem = unwritable;
  let latest: LatchState | undefined;
  let retryAt = 0;
  let writing = Promise.resolve();

  async function write(state: Partial<Memory>): Promise<void> {
    if (latest && state !== latest) return;
    try {
      await replaceFile(path, { version: FORMAT_VERSION, ...state });
      problem = undefined;
    } catch (error) {
      problem = `cannot write ${path}: ${messageOf(error)}`;
      // A full disk still has room for an empty file, and that reads as latched.
      if (state.held?.length || state.standing?.length) await writeFile(path, '').catch(() => {});
    }
  }

  return {
    id: `${hostname()}:${resolve(path)}`,
    unwritable,
    problem: () => problem,

    read() {
      // Another replica may have written it since we did.
      latest = undefined;
      return read(path);
    },

    async flush() {
      for (let awaited; awaited !== writing;) await (awaited = writing);
    },

    save(state) {
      const isSame = state === latest || isDeepStrictEqual(state, latest);
      if (isSame && !(problem && performance.now() >= retryAt)) return writing;
      [latest, retryAt] = [state, performance.now() + RETRY_MS];
      return (writing = writing.then(() => write(state)));
    },
  };
}

function read(path: string): Memory {
  try {
    const data = JSON.parse(readFileSync(path, 'utf8')) as { version?: unknown } | null;
    const memory = data?.version === FORMAT_VERSION && toMemory(data);
    if (!memory) throw new Error('not a latch file that this release knows');
    return memory;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return NOTHING_REMEMBERED;
    const text = `the latch file ${path} is unreadable (${messageOf(error).replace(/\s+/g, ' ')})`;
    return { ...NOTHING_REMEMBERED, held: [{ id: randomUUID(), source: 'latch_file', text }] };
  }
}
