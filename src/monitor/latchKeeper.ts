import { dirname, basename, join } from 'node:path';
import { createLatchFile, defaultLatchPath, type LatchStore } from '../controller/latchFile.js';
import type { Memory, StandingFault } from '../interlock/memory.js';
import type { Logger } from '../ros/logger.js';
import { canLatch, type Check } from './engine/check.js';

/** The source of the latch that stands for a file that cannot be read. */
const UNREADABLE = 'latch_file';
const RETRY_MS = 5000;

export interface LatchKeeper {
  /** Gives a new check the latch that it had before the restart. */
  restore(check: Check): void;
  /** Stores the checks' lasting faults if they have changed. It does not wait for the disk. */
  update(checks: readonly Check[], now: number): void;
  /** Drops the latches of checks that have not come back, as a registered watchdog may not have. */
  forgetUnclaimed(): void;
  /** Resolves once everything is stored. */
  flush(): Promise<void>;
}

/** Beside the controller's, and one for each monitor. */
export function defaultMonitorLatchPath(namespace: string, nodeName: string): string {
  const controllers = defaultLatchPath(namespace);
  return join(dirname(controllers), `${nodeName}.${basename(controllers)}`);
}

const standingIn = (check: Check): StandingFault[] =>
  check.lastingSources().map(({ reason, ...source }) => ({
    ...source,
    rule: check.config.name,
    sentAt: 0,
    words: { value: '', kind: 'bad_value', text: reason },
  }));

/** Reasons are left out, since they change with every reading. */
const namesOf = (checks: Iterable<string>, standing: StandingFault[]): string =>
  JSON.stringify([...checks, ...standing.map((it) => [it.rule, it.name, it.publisher])]);

/** Keeps across a restart every fault that somebody has to clear, or that waits for evidence. */
export function createLatchKeeper(path: string, log: Pick<Logger, 'error'>): LatchKeeper {
  const file: LatchStore = createLatchFile(path);
  const stored = file.read();
  const unclaimed = new Map(stored.held.map(({ source, text }) => [source, text]));
  let storedNames = namesOf(unclaimed.keys(), stored.standing);
  let retryAt = Infinity;
  let saving = Promise.resolve();

  return {
    restore(check) {
      const { name } = check.config;
      const unknown = canLatch(check.config) ? unclaimed.get(UNREADABLE) : undefined;
      const reason = unclaimed.get(name) ?? unknown;
      unclaimed.delete(name);
      if (reason !== undefined) check.restore(reason);
      for (const { rule, name: source, publisher, words } of stored.standing)
        if (rule === name && words)
          check.restoreSource({ name: source, publisher, reason: words.text });
    },

    update(checks, now) {
      const faults = new Map(unclaimed);
      for (const check of checks) {
        const reason = check.lastingFault();
        if (reason !== undefined) faults.set(check.config.name, reason);
      }
      const standing = checks.flatMap(standingIn);
      const names = namesOf(faults.keys(), standing);
      if (names === storedNames && now < retryAt) return;
      const isRetry = names === storedNames;
      [storedNames, retryAt] = [names, Infinity];
      const held = [...faults].map(([source, text]) => ({ id: source, source, text }));
      const memory: Memory = { held, cleared: [], standing };
      saving = file.save(memory).then(() => {
        const problem = file.problem();
        if (!problem) return;
        retryAt = now + RETRY_MS;
        if (!isRetry) log.error(`latches would not survive a restart: ${problem}`);
      });
    },

    forgetUnclaimed: () => unclaimed.clear(),
    flush: () => saving,
  };
}
