import { parseArgs } from 'node:util';
import { UserError } from '../config/userError.js';
import { REACTIONS, type Reaction } from '../interlock/rule.js';
import { importOptions, importOptionsHelp } from '../monitor/importers/index.js';
import { formatResult } from '../tools/replay/formatResult.js';
import { replay } from '../tools/replay/replay.js';
import { showProgress } from './showProgress.js';

export const help = `Usage: safety-controller replay BAG [--config MONITOR_FILE] [OPTIONS] [--ros-args ...]

Says what the controller's parameters and the monitor's file would have done on a recording: each
stop, hold, slow and report, and how near each rule and check came. It needs no ROS, sends nothing,
and runs no reaction. BAG may be an incident, which brings its parameters unless a file is given.

  --config MONITOR_FILE     may be repeated
  --json                    print one JSON object, which "inspect FILE.json" shows as a timeline
  --fail-on REACTION        exit with 1 on this or a stricter one: ${REACTIONS.join(', ')}
${importOptionsHelp}

Examples:
  safety-controller replay my_bag --config monitor.yaml --ros-args --params-file safety_controller.yaml
  safety-controller replay incident.mcap --ros-args -p heartbeat_timeout:=2.0`;

const OPTIONS = {
  config: { type: 'string', multiple: true },
  json: { type: 'boolean' },
  'fail-on': { type: 'string' },
  ...importOptions,
} as const;

function atLeast(given: string | undefined): Reaction[] {
  if (given === undefined) return [];
  const index = REACTIONS.findIndex((reaction) => reaction === given);
  if (index < 0) throw new UserError(`--fail-on takes ${REACTIONS.join(', ')}, not "${given}"`);
  return REACTIONS.slice(index);
}

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [bag, ...more] = positionals;
  if (!bag || more.length > 0) throw new UserError(`replay needs one bag.\n\n${help}`);
  const failing = atLeast(values['fail-on']);
  const options = { ...values, monitorFiles: values.config, rosArgs, onProgress: showProgress };
  const result = await replay(bag, options);
  console.log(values.json ? JSON.stringify(result, null, 2) : formatResult(result));
  return result.episodes.some(({ reaction }) => failing.includes(reaction)) ? 1 : 0;
}
