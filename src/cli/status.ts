import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { UserError } from '../config/userError.js';
import { createNode } from '../ros/node.js';
import type { RosNode } from '../ros/rosNode.js';
import { followFleet, formatFleet } from '../tools/status/followFleet.js';
import { followTelemetry, type Link } from '../tools/status/followTelemetry.js';
import { formatStatus } from '../tools/status/formatStatus.js';
import { detailsOf, summarise } from '../tools/status/summarise.js';
import { untilSignalled } from './untilSignalled.js';

const DISCOVERY_MS = 5000;
/** More, for a controller that was discovered at the last moment. */
const FIRST_WORD_MS = 2000;
const CHECK_PERIOD_MS = 250;

export const help = `Usage: safety-controller status [--watch | --all] [--json] [--ros-args ...]

Prints the running controller's state, its reasons, its rules and Nav2's states. It exits with 1 if
no controller is heard within ${DISCOVERY_MS / 1000} s or a stop has escalated. A robot that is slowed, held or stopped
is no error: for that, read "permission" in the JSON.

  --watch  Print the state and reasons at every change, until interrupted.
  --all    Print a line for each controller on the domain, with its permission and cause. It exits
           with 1 if there is none, or one is silent or has escalated.
  --json   Print JSON, one object a line. The state is UNKNOWN while no controller is heard.

Example:
  safety-controller status --watch --ros-args -r __ns:=/robot1`;

function toJson(link: Link, node?: string): string {
  if (link.type === 'lost')
    return JSON.stringify({
      node,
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

const isSound = (link: Link): boolean => link.type === 'live' && !link.snapshot.escalation;

/** Nothing says when the last controller has been discovered, so this takes the whole time. */
async function listAll(node: RosNode, asJson: boolean): Promise<number> {
  const look = followFleet(node);
  const end = performance.now() + DISCOVERY_MS;
  let members = look();
  const isAwaited = (): boolean => members.some(({ link }) => link.type === 'lost');
  while (performance.now() < end + (isAwaited() ? FIRST_WORD_MS : 0)) {
    await sleep(CHECK_PERIOD_MS);
    members = look();
  }
  if (members.length === 0)
    throw new UserError(`no controller is heard on ROS domain ${process.env.ROS_DOMAIN_ID || 0}`);
  console.log(
    asJson ? members.map((it) => toJson(it.link, it.node)).join('\n') : formatFleet(members),
  );
  return members.every(({ link }) => isSound(link)) ? 0 : 1;
}

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values } = parseArgs({
    args,
    options: { watch: { type: 'boolean' }, json: { type: 'boolean' }, all: { type: 'boolean' } },
  });
  if (values.all && values.watch) throw new UserError('status takes --all or --watch, not both');
  const node = await createNode({ name: `_safety_status_${process.pid}`, rosArgs });
  if (values.all) return listAll(node, values.json ?? false).finally(() => node.close());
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
    return isSound(now) ? 0 : 1;
  } finally {
    node.close();
  }
}
