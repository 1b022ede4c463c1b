import { setImmediate as nextTurn } from 'node:timers/promises';
import { addTallies, kindOf, type Tally } from '../../formats/tally.js';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
/** Then the event loop gets a turn, since the robot may be driving. */
const AT_A_STRETCH = 50;

/** Each step gives up more of the timing, and the old past's before this week's. */
const STEPS = [
  { olderThan: 0, span: HOUR },
  { olderThan: 2 * DAY, span: DAY },
  { olderThan: 35 * DAY, span: 30 * DAY },
  { olderThan: 365 * DAY, span: Infinity },
  { olderThan: 0, span: DAY },
  { olderThan: 8 * DAY, span: Infinity },
  { olderThan: 0, span: Infinity },
];

/** Adds up the tallies that have the same key. One with no key stays as it is. */
async function addUp(
  tallies: readonly Tally[],
  keyOf: (tally: Tally) => string | undefined,
): Promise<Tally[]> {
  const sums = new Map<string | number, Tally>();
  for (const [index, tally] of tallies.entries()) {
    const key = keyOf(tally) ?? index;
    const sum = sums.get(key);
    sums.set(key, sum ? addTallies(sum, tally) : tally);
    if (index % AT_A_STRETCH === 0) await nextTurn();
  }
  return [...sums.values()];
}

/** Makes at most `most` tallies with the same totals. The latest quarter stay as they are. */
export async function foldTallies(
  tallies: readonly Tally[],
  most: number,
  now: number,
): Promise<Tally[]> {
  const kept = Math.ceil(most / 4);
  const latest = tallies.slice(-kept);
  const room = most - kept;
  let older = tallies.slice(0, -kept);
  for (const { olderThan, span } of STEPS) {
    if (older.length <= room) return [...older, ...latest];
    older = await addUp(older, (tally) =>
      olderThan === 0 || now - tally.last > olderThan
        ? `${Math.floor(tally.last / span)} ${kindOf(tally)}`
        : undefined,
    );
  }
  if (older.length <= room) return [...older, ...latest];

  // There are too many different causes, so the rarest lose their names.
  const named = Math.floor(room / 2);
  older.sort((a, b) => b.count - a.count);
  const rare = older
    .slice(named)
    .map((tally) => ({ ...tally, code: 'other', text: 'rare causes' }));
  return [...(await addUp(rare, kindOf)), ...older.slice(0, named), ...latest];
}
