import { UserError } from './userError.js';

/** A `--params-file` or a `-p`. Their order matters: the last one wins. */
export type ParameterSource = { type: 'file'; path: string } | { type: 'rule'; text: string };

/** Separates a command's own arguments from each `--ros-args ... [--]` run. */
export function splitRosArgs(argv: readonly string[]): { args: string[]; rosArgs: string[] } {
  const args: string[] = [];
  const rosArgs: string[] = [];
  let inRosArgs = false;
  for (const arg of argv) {
    if (arg === '--ros-args') inRosArgs = true;
    if (inRosArgs && arg === '--') inRosArgs = false;
    else (inRosArgs ? rosArgs : args).push(arg);
  }
  return { args, rosArgs };
}

/**
 * Takes the parameters out of the ROS arguments; rcl gets the rest. We resolve parameters ourselves
 * because rclnodejs ignores fully named sections and lets a file win over a later `-p`.
 */
export function extractParameterSources(rosArgs: readonly string[]): {
  sources: ParameterSource[];
  rest: string[];
} {
  const sources: ParameterSource[] = [];
  const rest: string[] = [];
  const queue = [...rosArgs];
  for (let arg = queue.shift(); arg !== undefined; arg = queue.shift()) {
    if (!['--params-file', '-p', '--param'].includes(arg)) {
      rest.push(arg);
      continue;
    }
    const value = queue.shift();
    if (value === undefined) throw new UserError(`${arg} needs a value after it`);
    sources.push(
      arg === '--params-file' ? { type: 'file', path: value } : { type: 'rule', text: value },
    );
  }
  return { sources, rest };
}

/** What `-r __ns:=` says, for a command that has no node to ask. */
export function namespaceIn(rosArgs: readonly string[]): string {
  const given = rosArgs.map((arg) => /^__ns:=(.*)/.exec(arg)?.[1]).find(Boolean) ?? '/';
  if (!/^\/$|^(\/[A-Za-z_]\w*)+$/.test(given))
    throw new UserError(`__ns:=${given} is no namespace. Give one such as /robot1`);
  return given;
}

/** For a tool that reads every robot's records, unless it is given a namespace. */
export const robotNamedIn = (rosArgs: readonly string[]): string | undefined =>
  rosArgs.some((arg) => arg.startsWith('__ns:=')) ? namespaceIn(rosArgs) : undefined;
