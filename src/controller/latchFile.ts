import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { isLatchState, type LatchState } from '../interlock/latches.js';
import { messageOf } from '../config/userError.js';
import { replaceFile } from './replaceFile.js';

const FORMAT_VERSION = 1;

export interface LatchStore {
  /** What was stored at start. */
  stored: LatchState;
  /** Never rejects and never blocks; `problem` tells whether it worked. */
  save(state: LatchState): Promise<void>;
  problem(): string | undefined;
}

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

/** Keeps latches across a restart. A file that cannot be read counts as a latch. */
export function createLatchFile(path: string): LatchStore {
  let problem: string | undefined;
  let writing = Promise.resolve();

  async function write(state: LatchState): Promise<void> {
    try {
      await replaceFile(path, { version: FORMAT_VERSION, ...state });
      problem = undefined;
    } catch (error) {
      problem = `cannot write ${path}: ${messageOf(error)}`;
      // A full disk still has room for an empty file, and that reads as latched.
      if (state.held.length > 0) await writeFile(path, '').catch(() => {});
    }
  }

  return {
    stored: read(path),
    save: (state) => (writing = writing.then(() => write(state))),
    problem: () => problem,
  };
}

function read(path: string): LatchState {
  try {
    const data = JSON.parse(readFileSync(path, 'utf8')) as { version?: unknown } | null;
    if (data?.version !== FORMAT_VERSION || !isLatchState(data))
      throw new Error('not a latch file that this release knows');
    return { held: data.held, cleared: data.cleared };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return { held: [], cleared: [] };
    const text = `the latch file ${path} is unreadable (${messageOf(error).replace(/\s+/g, ' ')})`;
    return { held: [{ id: randomUUID(), source: 'latch_file', text }], cleared: [] };
  }
}
