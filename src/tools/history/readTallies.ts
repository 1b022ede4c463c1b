import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, UserError } from '../../config/userError.js';
import { storiesOf } from '../../formats/causeWords.js';
import type { Opening } from '../../formats/incident.js';
import { isLedgerName, readLedger } from '../../formats/ledger.js';
import { worstBudgetOf, type Tally } from '../../formats/tally.js';
import { namespaceOf } from '../../ros/graph.js';
import { readIncident, readIncidentOpening } from '../explain/readIncident.js';

const INCIDENT_NAME = /\.mcap(\.partial)?$/;

/** All that a folder knows. */
export interface FolderTallies {
  tallies: Tally[];
  /** Each with the tally of it alone. */
  incidents: { name: string; tally: Tally }[];
  caveats: string[];
}

export async function listFolder(
  folder: string,
): Promise<{ ledgers: string[]; incidents: string[] }> {
  const names = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    const why = { ENOENT: 'no such folder', ENOTDIR: 'it is not a folder' }[error.code ?? ''];
    throw new UserError(`cannot read ${folder}: ${why ?? error.message}`);
  });
  return {
    ledgers: names.filter(isLedgerName),
    incidents: names.filter((name) => INCIDENT_NAME.test(name)).sort(),
  };
}

function tallyOf({ node, parameters, stop }: Opening, lost: number): Tally {
  const enforce = parameters.enforce !== false;
  return {
    robot: namespaceOf(node) || '/',
    enforce,
    reaction: 'stop',
    code: stop.causes[0]?.code ?? 'unknown',
    text: storiesOf(stop.causes)[0]?.cause ?? '',
    count: 1,
    first: Math.floor(stop.time),
    last: Math.floor(stop.time),
    lost,
    worst: enforce ? worstBudgetOf(stop) : null,
  };
}

/** A file sees only its few seconds of the stop. */
async function tallyOfFile(path: string): Promise<Tally> {
  const { opening, stop, snapshots } = await readIncident(path);
  const stopped = snapshots.filter(({ time }) => time > stop.time);
  const from = stopped.findIndex(({ state }) => state !== 'ACTIVE');
  const end = stopped.find(({ state }, at) => at > from && state === 'ACTIVE') ?? stopped.at(-1);
  return tallyOf({ ...opening, stop }, Math.round((end?.time ?? stop.time) - stop.time));
}

/** What was read of incident files before. A finished one never changes. */
export type TallyCache = Map<string, Tally>;

/** Reads every ledger. An incident that none has counted, such as one of format 1, counts too. */
export async function readTallies(
  folder: string,
  cache: TallyCache = new Map(),
): Promise<FolderTallies> {
  const known = new Map(cache);
  cache.clear();
  async function cached(key: string, read: () => Promise<Tally>): Promise<Tally> {
    const tally = known.get(key) ?? (await read());
    if (key.endsWith('.mcap')) cache.set(key, tally);
    return tally;
  }

  const names = await listFolder(folder);
  const found: FolderTallies = { tallies: [], incidents: [], caveats: [] };

  for (const name of names.ledgers) {
    try {
      const { tallies, damaged } = await readLedger(join(folder, name));
      found.tallies = found.tallies.concat(tallies);
      const lines = damaged === 1 ? '1 line that is' : `${damaged} lines that are`;
      if (damaged > 0) found.caveats.push(`${name} has ${lines} damaged, and not counted.`);
    } catch (error) {
      found.caveats.push(`${name} cannot be read, and is not counted: ${messageOf(error)}.`);
    }
  }

  const stops = found.tallies.filter(({ reaction }) => reaction === 'stop');
  let uncounted = 0;
  for (const name of names.incidents) {
    const path = join(folder, name);
    try {
      const own = await cached(`start of ${path}`, async () =>
        tallyOf(await readIncidentOpening(path), 0),
      );
      const around = stops.filter(
        ({ robot, first, last }) => robot === own.robot && first <= own.first && own.first <= last,
      );
      // The ledger may have learnt the cause after the file was opened.
      const exact = around.find(({ first, last }) => first === last);
      const tally =
        around.length > 0 ? (exact ?? own) : await cached(path, () => tallyOfFile(path));
      found.incidents.push({ name, tally });
      if (around.length > 0) continue;
      found.tallies.push(tally);
      uncounted++;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      // One that is being written or renamed just now is no loss.
      if (name.endsWith('.mcap')) found.caveats.push(`${error.message}.`);
    }
  }
  if (uncounted > 0) {
    const which =
      uncounted === 1
        ? '1 stop is known only from its file'
        : `${uncounted} stops are known only from their files`;
    found.caveats.push(`${which}, where time lost ends at 5 s.`);
  }
  return found;
}
