import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { robotNamedIn } from '../config/rosArgs.js';
import { UserError } from '../config/userError.js';
import { defaultIncidentFolder } from '../formats/incidentFolder.js';
import { formatHistory } from '../tools/history/formatHistory.js';
import { parseSince } from '../tools/history/parseSince.js';
import { readTallies } from '../tools/history/readTallies.js';
import { sumUp } from '../tools/history/sumUp.js';

export const help = `Usage: safety-controller history [--since WHEN] [--json] [DIR]

Counts the stops, holds, slows and reports by their root cause, with their time and the worst budget.
DIR is the controller's incident_dir; the default is its default. The counts outlive the incident files.
It needs no ROS. Where robots share the folder, --ros-args -r __ns:=/robot1 picks one.

  --since WHEN  An age (30m, 12h, 7d, 2w) or a local date (2026-03-01, 2026-03-01T08:00).
  --json        Print one JSON object, which also names each cause's incident files.

Example:
  safety-controller history --since 7d`;

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    options: { since: { type: 'string' }, json: { type: 'boolean' } },
    allowPositionals: true,
  });
  const [given, ...more] = positionals;
  if (more.length > 0) throw new UserError(`history takes one folder, not ${positionals.length}`);
  const since = values.since === undefined ? undefined : parseSince(values.since, Date.now());
  const folder = resolve(given ?? defaultIncidentFolder());
  const found =
    given !== undefined || existsSync(folder)
      ? await readTallies(folder)
      : { tallies: [], incidents: [], caveats: [`No controller has recorded to ${folder}.`] };
  const history = sumUp(folder, found, { since, robot: robotNamedIn(rosArgs) });
  console.log(values.json ? JSON.stringify(history, null, 2) : formatHistory(history));
  return 0;
}
