import { parseArgs } from 'node:util';
import { checkFiles } from '../tools/check/checkFiles.js';
import { toNativeYaml } from '../tools/check/toNativeYaml.js';
import { UserError } from '../config/userError.js';
import { importOptions, importOptionsHelp } from '../monitor/importers/index.js';

export const help = `Usage: safety-controller check [OPTIONS] FILE... [--ros-args ...]

Says in plain words what each rule of a file does, and what is wrong with it. It needs no ROS.
Expressions are checked against their message_type: the standard ones, and any that are sourced.
It reads the controller's parameter file, the monitor's own format, and the files of sentor,
strands watchdog_node, the CNS watchdog and diagnostic_aggregator. Exits with 1 if one is refused.
Given the ROS arguments of run, it reads their files, -p values and namespace as run would.

${importOptionsHelp}
  --convert                 print the monitor's rules as one native file instead
  --strict                  exit with 1 on a warning too

Examples:
  safety-controller check robot.yaml sentor.yaml
  safety-controller check --ros-args --params-file base.yaml --params-file site.yaml -r __ns:=/robot1
  safety-controller check --polarity fault --convert sentor.yaml > monitor.yaml`;

/** A file's text must not be able to steer the terminal. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, ' ');

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...importOptions, convert: { type: 'boolean' }, strict: { type: 'boolean' } },
  });
  if (positionals.length + rosArgs.length === 0) {
    throw new UserError(`check needs a file.\n\n${help}`);
  }

  const { descriptions, config, warnings, refusals } = checkFiles(positionals, values, rosArgs);
  if (!values.convert) {
    for (const lines of descriptions) console.log(printable(`${lines.join('\n')}\n`));
  } else if (refusals.length === 0) {
    if (!config) throw new UserError("--convert is for the monitor's files, not for parameters");
    process.stdout.write(toNativeYaml(config));
  }
  const findings = [
    ...warnings.map((warning) => `warning: ${warning}\n`),
    ...refusals.map((refusal) => `${refusal.replace(/^/gm, 'error: ')}\n`),
  ];
  await new Promise((written) => process.stderr.write(printable(findings.join('')), written));
  return refusals.length > 0 || (values.strict && warnings.length > 0) ? 1 : 0;
}
