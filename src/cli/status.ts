import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { createNode } from '../ros/node.js';
import { followTelemetry, type Link } from '../tools/status/followTelemetry.js';
import { formatStatus } from '../tools/status/formatStatus.js';
import { detailsOf, summarise } from '../tools/status/summarise.js';
import { untilSignalled } from './untilSignalled.js';

const DISCOVERY_MS = 5000;
const CHECK_PERIOD_MS = 250;

export const help = `Usage: safety-controller status [--watch] [--json] [--ros-args ...]

Prints the running controller's state, its reasons, its rules and Nav2's states. It exits with 1 if
no controller is heard within ${DISCOVERY_MS / 1000} s or a stop has escalated. A robot that is slowed, held or stopped
is no error: for that, read "permission" in the JSON.

  --watch  Print the state and reasons at every change, until interrupted.
  --json   Print JSON, one object a line. The state is UNKNOWN while no controller is heard.

Example:
  safety-controller status --watch --ros-args -r __ns:=/robot1`;

function toJson(link: Link): string {
  if (link.type === 'lost')
    return JSON.stringify({
      state: 'UNKNOWN',
      safeToNavigate: false,
      permission: 'stop',
      summary: link.why,
    });
  const words = summarise(link.snapshot);
  return JSON.stringify({
    ...link.snapshot,
    summary: [words.why, ...detailsOf(words)].join(' '),
    events: undefined,
  });
}

/** Numbers are left out, since an age that rises is no news. */
const gist = (link: Link): string => formatStatus(link, false).replace(/\d+\.\d+/g, '');

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values } = parseArgs({
    args,
    options: { watch: { type: 'boolean' }, json: { type: 'boolean' } },
  });
  const node = await createNode({ name: `_safety_status_${process.pid}`, rosArgs });
  node.denials.beStrict();
  const { link, firstHeard } = followTelemetry(node, () => values.watch && printChange());
  let printed: string | undefined;

  function printChange(): void {
    const now = link();
    if (gist(now) === printed) return;
    printed = gist(now);
    console.log(
      values.json
        ? toJson(now)
        : `${new Date().toTimeString().slice(0, 8)}  ${formatStatus(now, false)}`,
    );
  }

  const heardOrNot = Promise.race([firstHeard, sleep(DISCOVERY_MS)]);
  try {
    if (values.watch) {
      void heardOrNot.then(() => setInterval(printChange, CHECK_PERIOD_MS));
      // The error is EPIPE: whoever read the output has had enough.
      await Promise.race([
        untilSignalled(),
        new Promise((resolve) => process.stdout.on('error', resolve)),
      ]);
      return 0;
    }
    await heardOrNot;
    const now = link();
    console.log(values.json ? toJson(now) : formatStatus(now, true));
    return now.type === 'live' && !now.snapshot.escalation ? 0 : 1;
  } finally {
    node.close();
  }
}
