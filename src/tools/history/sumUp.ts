import { isCleanExit, isRoutine } from '../../formats/causeCodes.js';
import { addTallies, COUNTED, kindOf, type Tally } from '../../formats/tally.js';
import type { History } from './history.js';
import type { FolderTallies } from './readTallies.js';

const iso = (time: number): string => new Date(time).toISOString();

/** Changes to manual mode and clean exits come last, however many there are. */
const rankOf = (tally: Tally): number =>
  isRoutine([tally]) || isCleanExit(tally.code) ? COUNTED.length : COUNTED.indexOf(tally.reaction);

const byWeight = (a: Tally, b: Tally): number =>
  rankOf(a) - rankOf(b) || b.count - a.count || b.lost - a.lost;

/** Adds up by root cause whatever happened from `since` on, and to one robot if that is given. */
export function sumUp(
  folder: string,
  found: FolderTallies,
  { since, robot }: { since?: number; robot?: string },
): History {
  const isWanted = (tally: Tally): boolean =>
    tally.last >= (since ?? 0) && tally.robot === (robot ?? tally.robot);
  const wanted = found.tallies.filter(isWanted);
  const incidents = found.incidents
    .filter(({ tally }) => isWanted(tally))
    .sort((a, b) => b.tally.first - a.tally.first);
  const totals = {
    stop: { count: 0, lost: 0 },
    hold: { count: 0, lost: 0 },
    slow: { count: 0, lost: 0 },
    report: { count: 0, lost: 0 },
  };
  const sums = new Map<string, Tally>();
  for (const tally of wanted) {
    const sum = sums.get(kindOf(tally));
    sums.set(kindOf(tally), sum ? addTallies(sum, tally) : tally);
    totals[tally.reaction].count += tally.count;
    totals[tally.reaction].lost += tally.lost;
  }

  const earliest = wanted.reduce((time, { first }) => Math.min(time, first), Infinity);
  const caveats = [...found.caveats];
  if (since !== undefined && earliest < since)
    caveats.push(`Old counts are kept in lumps, so some from ${iso(earliest)} on are included.`);

  return {
    folder,
    since: since === undefined ? null : iso(since),
    causes: [...sums.values()].sort(byWeight).map((sum) => ({
      ...sum,
      first: iso(sum.first),
      last: iso(sum.last),
      incidents: incidents
        .filter(({ tally }) => kindOf(tally) === kindOf(sum))
        .map(({ name, tally }) => ({ name, time: iso(tally.first) })),
    })),
    totals,
    caveats,
  };
}
