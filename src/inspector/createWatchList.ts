import type { DiagnosticStatus } from '../ros/messages.js';
import type { View, Watched } from './View.js';

const LOST_AFTER_MS = 3000;
/** A node that was shut down on purpose should not stay on the page for ever. */
const FORGOTTEN_AFTER_MS = 600_000;
const MAX_ENTRIES = 1000;
const LEVELS = ['ok', 'warning', 'error'] as const;

const PATTERNS = {
  checks: /^\/?(?:.*\/)?safety_monitor: (.+)$/s,
  guards: /^(.+): autonomy guard$/s,
};

type Lists = Pick<View, 'checks' | 'guards'>;

export interface WatchList {
  hear(statuses: readonly DiagnosticStatus[], now: number): void;
  read(now: number): Lists;
}

/** Picks one robot's monitor checks and guards out of /diagnostics, which all robots share. */
export function createWatchList(namespace: string): WatchList {
  const entries = new Map<string, Watched & { list: keyof Lists; heardAt: number }>();
  const prefix = namespace === '/' ? '' : `${namespace.slice(1)}/`;

  return {
    hear(statuses, now) {
      for (const { name: key, level, message } of statuses) {
        if (
          !key.replace(/^\//, '').startsWith(prefix) ||
          (entries.size >= MAX_ENTRIES && !entries.has(key))
        )
          continue;
        for (const list of ['checks', 'guards'] as const) {
          const name = PATTERNS[list].exec(key)?.[1];
          if (name)
            entries.set(key, { list, name, level: LEVELS[level] ?? 'lost', message, heardAt: now });
        }
      }
    },

    read(now) {
      const lists: Lists = { checks: [], guards: [] };
      for (const [key, { list, heardAt, ...watched }] of entries) {
        const age = now - heardAt;
        if (age > FORGOTTEN_AFTER_MS) entries.delete(key);
        else
          lists[list].push(
            age > LOST_AFTER_MS
              ? { ...watched, level: 'lost', message: `silent for ${Math.floor(age / 1000)} s` }
              : watched,
          );
      }
      return lists;
    },
  };
}
