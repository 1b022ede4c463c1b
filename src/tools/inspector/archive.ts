import { join } from 'node:path';
import { UserError } from '../../config/userError.js';
import { readIncident } from '../explain/readIncident.js';
import type { History } from '../history/history.js';
import { parseSince } from '../history/parseSince.js';
import {
  listFolder,
  readTallies,
  type FolderTallies,
  type TallyCache,
} from '../history/readTallies.js';
import { sumUp } from '../history/sumUp.js';
import { toReplay } from './toReplay.js';
import type { Replay } from './view.js';

/** What the page may know of the incident folder. Both reject with the cause. */
export interface Archive {
  /** `since` is as `history --since` takes it. */
  history(since: string | null): Promise<History>;
  replay(name: string): Promise<Replay>;
}

/** With `robot`, a namespace, the history is of that robot alone. */
export function createArchive(folder: () => string, robot: string | undefined): Archive {
  const cache: TallyCache = new Map();
  let reading: Promise<FolderTallies> | undefined;

  return {
    async history(text) {
      const since = text ? parseSince(text, Date.now()) : undefined;
      // However many browsers ask, the folder is read once at a time.
      reading ??= readTallies(folder(), cache).finally(() => (reading = undefined));
      return sumUp(folder(), await reading, { since, robot });
    },

    async replay(name) {
      // Only a name that the folder lists, so that no request can choose a path.
      if (!(await listFolder(folder())).incidents.includes(name))
        throw new UserError('there is no such incident; it may have been pruned');
      return toReplay(await readIncident(join(folder(), name)));
    },
  };
}
