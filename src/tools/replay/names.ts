import { basename } from 'node:path/posix';
import { UserError } from '../../config/userError.js';
import { qualify } from '../../ros/graph.js';

export type Resolve = (name: string) => string;

/** A `-r [NODE:]FROM:=TO`. */
export interface Remapping {
  node: string | undefined;
  from: string;
  to: string;
}

/** Those that change nothing here, each with the number of its values. */
const IGNORED = new Map([
  ['--ros-args', 0],
  ['--log-level', 1],
  ['--enclave', 1],
  ['-e', 1],
]);

/** Takes what is left of the ROS arguments without the parameters. There is no rcl to hand them to. */
export function remappingsIn(rosArgs: readonly string[], command = 'replay'): Remapping[] {
  const remappings: Remapping[] = [];
  const queue = [...rosArgs];
  for (let arg = queue.shift(); arg !== undefined; arg = queue.shift()) {
    queue.splice(0, IGNORED.get(arg) ?? 0);
    if (IGNORED.has(arg)) continue;
    if (arg !== '-r' && arg !== '--remap')
      throw new UserError(
        `after --ros-args, ${command} takes --params-file, -p and -r, not ${arg}`,
      );
    const rule = queue.shift() ?? '';
    const [, node, from, to] = /^(?:(\w+):)?([~\w/]+):=([~\w/]+)$/.exec(rule) ?? [];
    if (!from || !to) throw new UserError(`${arg} ${rule}: expected from:=to`);
    remappings.push({ node, from, to });
  }
  return remappings;
}

/** Resolves a topic as the node of that full name would. The first remapping that fits wins. */
export function resolverFor(
  namespace: string,
  fullName: string,
  remappings: readonly Remapping[],
): Resolve {
  const expand: Resolve = (name) => qualify(namespace, name.replace(/^~/, fullName));
  const ours = remappings.filter(({ node }) => !node || node === basename(fullName));
  return (name) => expand(ours.find(({ from }) => expand(from) === expand(name))?.to ?? name);
}
