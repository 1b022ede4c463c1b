import { parseArgs } from 'node:util';
import { UserError } from '../config/userError.js';
import { importOptions, importOptionsHelp, loadMonitorFiles } from '../monitor/importers/index.js';
import { formatPolicy } from '../tools/policy/formatPolicy.js';
import { readDeployment } from '../tools/policy/readDeployment.js';
import { writePolicy } from '../tools/policy/writePolicy.js';

export const help = `Usage: safety-controller policy [--config MONITOR_FILE] [OPTIONS] [--ros-args ...]

Prints the least-privilege SROS 2 policy for a configuration. It needs no running robot. Give it the
parameter files, parameters and remappings that the nodes get; "-r NODE:FROM:=TO" is for one node.
The launch files do that for you with policy_file:=FILE.

  --config MONITOR_FILE     may be repeated
  --server NAME             a server of Nav2's lifecycle manager that nav2_bringup does not have,
                            and that no node_names in the files lists; may be repeated
  --enclave-prefix PATH     such as /robot1, where several robots share a keystore
${importOptionsHelp}

Example:
  safety-controller policy --config monitor.yaml --ros-args --params-file robot.yaml > policy.xml
  ros2 security generate_artifacts -k keystore -p policy.xml`;

const OPTIONS = {
  config: { type: 'string', multiple: true },
  server: { type: 'string', multiple: true },
  'enclave-prefix': { type: 'string' },
  ...importOptions,
} as const;

export function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values } = parseArgs({ args, options: OPTIONS });
  const prefix = (values['enclave-prefix'] ?? '').replace(/\/$/, '');
  if (!/^(\/[A-Za-z_]\w*)*$/.test(prefix))
    throw new UserError(`--enclave-prefix takes a path such as /robot1, not "${prefix}"`);
  const monitor = values.config
    ? loadMonitorFiles(values.config, values)
    : {
        config: { checks: [], reactions: [] },
        warnings: ['without --config, the monitor is allowed no topic to watch'],
      };

  const deployment = readDeployment(rosArgs, monitor.config, values.server ?? []);
  const { policy, warnings } = writePolicy(deployment, prefix);
  for (const warning of [...monitor.warnings, ...deployment.warnings, ...warnings])
    console.error(`warning: ${warning}`);
  console.log(formatPolicy(policy));
  return Promise.resolve(0);
}
