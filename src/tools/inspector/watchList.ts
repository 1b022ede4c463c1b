import type { DiagnosticStatus } from '../../ros/messages.js';
import type { Watched } from './view.js';

const LOST_AFTER_MS = 3000;
/** A node that was shut down on purpose should not stay on the page for ever. */
const FORGOTTEN_AFTER_MS = 600_000;
const MAX_ENTRIES = 1000;
const LEVELS = ['ok', 'warning', 'error', 'stale'] as const;

export interface WatchList {
  /** `name` is the status's name as the page shows it. */
  hear(name: string, status: DiagnosticStatus, now: number): void;
  read(now: number): Watched[];
}

/** The latest of some statuses. One that falls silent turns to lost. */
export function createWatchList(): WatchList {
  const entries = new Map<string, Watched & { heardAt: number }>();
  return {
    hear(name, { name: key, level, message }, now) {
      if (entries.size >= MAX_ENTRIES && !entries.has(key)) return;
      entries.set(key, { name, level: LEVELS[level] ?? 'error', message, heardAt: now });
    },

    read(now) {
      for (const [key, { heardAt }] of entries)
        if (now - heardAt > FORGOTTEN_AFTER_MS) entries.delete(key);
      return [...entries.values()].map(({ heardAt, ...watched }) => {
        const age = now - heardAt;
        return age > LOST_AFTER_MS
          ? { ...watched, level: 'lost', message: `silent for ${Math.floor(age / 1000)} s` }
          : watched;
      });
    },
  };
}
