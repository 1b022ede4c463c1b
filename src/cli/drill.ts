import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { messageOf, UserError } from '../config/userError.js';
import { createNode } from '../ros/node.js';
import { noteDrilled } from '../tools/drill/drilledRules.js';
import { createNarrator } from '../tools/drill/narrate.js';
import { reportOf } from '../tools/drill/report.js';
import { watchDrill } from '../tools/drill/watchDrill.js';
import { describeRestBudget, signalsOf, verdictOf } from '../tools/drill/words.js';
import { writeReport } from '../tools/drill/writeReport.js';
import { prepareFolder } from '../tools/init/newFiles.js';
import { printable } from '../tools/status/terminal.js';
import { untilSignalled } from './untilSignalled.js';

const NARRATE_MS = 200;
const MAX_SECONDS = 86_400;

export const help = `Usage: safety-controller drill DIR [--duration SECONDS] [--ros-args ...]

Lists every rule of the running controller, and every check of the monitor that can stop the robot,
and ticks each off as you trip and release it. Trip some at full speed, in a clear space, to have the
stop measured. It only listens.

At Ctrl-C it writes report.html, to print, and report.json into DIR; earlier ones are renamed. It exits
with 1 if a rule on a topic, or such a check, was not proved.

  --duration SECONDS  End by itself after this long.

Example:
  safety-controller drill safety --ros-args -r __ns:=/robot1`;

function print(lines: readonly string[]): void {
  if (lines.length > 0) console.log(printable(lines));
}

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const options = { duration: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [given, ...more] = positionals;
  if (!given || more.length > 0) throw new UserError(`drill needs one folder.\n\n${help}`);
  const seconds = Number(values.duration ?? MAX_SECONDS);
  if (!(seconds > 0 && seconds <= MAX_SECONDS))
    throw new UserError(
      `--duration takes seconds, from 1 to ${MAX_SECONDS}, not "${values.duration}"`,
    );
  const folder = resolve(given);
  await prepareFolder(folder, []);
  // A terminal that has gone must not cost the report.
  process.stdout.on('error', () => undefined);

  const node = await createNode({ name: `_safety_drill_${process.pid}`, rosArgs });
  try {
    const drill = await watchDrill(node);
    const signalled = untilSignalled();
    const newsIn = createNarrator();
    const narrate = (): void => print(newsIn(reportOf(drill.observed())));
    print(['Trip each of these, and release it. Ctrl-C ends the drill and writes the report.']);
    narrate();
    const narrating = setInterval(narrate, NARRATE_MS);
    await Promise.race([signalled, sleep(seconds * 1000)]);
    clearInterval(narrating);

    const report = reportOf(await drill.finish());
    const page = await writeReport(folder, report);
    await noteDrilled(report.rules.filter(({ tripped }) => tripped)).catch((error: unknown) =>
      print([`doctor will not know of this drill: ${messageOf(error)}`]),
    );
    const missing = signalsOf(report).filter(({ required, proved }) => required && !proved);
    print([
      '',
      verdictOf(report),
      ...missing.map(({ title, whyNotProved }) => `  ${title}: ${whyNotProved}`),
      describeRestBudget(report),
      `Wrote ${page}`,
    ]);
    return report.passed ? 0 : 1;
  } finally {
    node.close();
  }
}
