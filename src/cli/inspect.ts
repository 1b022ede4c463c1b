import { hostname } from 'node:os';
import { dirname, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { UserError } from '../config/userError.js';
import { findIncident } from '../tools/explain/findIncident.js';
import { readIncident } from '../tools/explain/readIncident.js';
import { defaultIncidentFolder } from '../formats/incidentFolder.js';
import { createArchive } from '../tools/inspector/archive.js';
import { createInspectorServer } from '../tools/inspector/inspectorServer.js';
import { joinDemo } from '../tools/inspector/joinDemo.js';
import { DEFAULT_PORT, listen } from '../tools/inspector/listen.js';
import { loadPage } from '../tools/inspector/loadPage.js';
import { toReplay } from '../tools/inspector/toReplay.js';
import type { Frame } from '../tools/inspector/view.js';
import { watchLive } from '../tools/inspector/watchLive.js';
import { readResult } from '../tools/replay/readResult.js';
import { createNode } from '../ros/node.js';
import { untilSignalled } from './untilSignalled.js';

const LOOPBACK = '127.0.0.1';
const STATELY_URL = 'https://stately.ai/inspect';

export const help = `Usage: safety-controller inspect [OPTIONS] [FILE | FOLDER] [--ros-args ...]

Serves a page that shows the statechart, the rules, Nav2, why the robot is stopped, and the history.
It follows the running controller, or replays an incident (of a folder, the latest). A FILE.json
from "replay --json" is shown as a timeline. It cannot command a robot.

  --port N           Default: the first free port from ${DEFAULT_PORT}. 0 takes any.
  --host ADDRESS     Default: ${LOOPBACK}. There is no login: whoever reaches it can watch.
  --allow-host NAME  A further name by which browsers reach this machine. May be repeated.
  --stately          Add a button that sends the statechart and its state to ${STATELY_URL}.
  --stately-url URL  The same, with your own copy of Stately's inspector.

Example:
  safety-controller inspect --port 9000 --ros-args -r __ns:=/robot1`;

const OPTIONS = {
  port: { type: 'string' },
  host: { type: 'string', default: LOOPBACK },
  'allow-host': { type: 'string', multiple: true },
  stately: { type: 'boolean' },
  'stately-url': { type: 'string' },
} as const;

function toPort(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new UserError(`--port must be a number from 0 to 65535, not "${text}"`);
}

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [file, ...more] = positionals;
  const port = toPort(values.port);
  const statelyUrl = values['stately-url'] ?? (values.stately ? STATELY_URL : undefined);
  if (more.length > 0) throw new UserError(`inspect takes one file, not ${positionals.length}`);
  // Node would take an empty host for every interface.
  if (values.host === '') throw new UserError('--host needs an address');
  if (statelyUrl !== undefined && !/^https?:\/\/./.test(statelyUrl))
    throw new UserError('--stately-url must start with http:// or https://');

  const signalled = untilSignalled();
  const demo = joinDemo();
  const result = file?.endsWith('.json') ? await readResult(file) : null;
  const incident =
    file === undefined || result ? undefined : await readIncident(await findIncident(file));
  const replay = incident ? toReplay(incident) : null;
  const files = await loadPage(replay, statelyUrl, result);
  const node =
    file !== undefined
      ? undefined
      : await createNode({ name: `_safety_inspector_${process.pid}`, rosArgs });
  try {
    const live = node && watchLive(node);
    const archive = incident
      ? createArchive(() => resolve(dirname(incident.path)), undefined)
      : createArchive(() => live?.incidentFolder() || defaultIncidentFolder(), node?.namespace);
    const openFeed =
      live &&
      ((): (() => Frame) => {
        const nextFrame = live.openFeed();
        return () => ({ ...nextFrame(), scene: demo?.scene() });
      });
    const ownNames =
      values.host === LOOPBACK ? [] : [values.host, hostname(), `${hostname()}.local`];
    const hostNames = ['localhost', ...ownNames, ...(values['allow-host'] ?? [])].map((name) =>
      name.toLowerCase(),
    );
    const url = await listen(
      createInspectorServer({
        files,
        archive: result ? undefined : archive,
        hostNames,
        openFeed,
        press: demo?.press,
      }),
      values.host,
      port,
    );
    for (const caveat of replay?.caveats ?? []) console.error(caveat);
    console.log(`The inspector is at ${url}`);
    demo?.announce(url);
    await Promise.race(demo ? [signalled, demo.ended] : [signalled]);
    return 0;
  } finally {
    node?.close();
  }
}
