import { parseArgs } from 'node:util';
import { UserError } from '../config/userError.js';
import { importOptions, importOptionsHelp, loadMonitorFiles } from '../monitor/importers/index.js';
import { monitorParameters } from '../monitor/monitorParameters.js';
import { startMonitor } from '../monitor/startMonitor.js';
import { createParameterisedNode } from '../ros/parameterisedNode.js';
import { untilSignalled } from './untilSignalled.js';

export const help = `Usage: safety-controller monitor --config FILE... [OPTIONS] [--ros-args ...]

Watches topics, nodes, diagnostics and scripts, publishes safety/heartbeat and
warning/heartbeat, and runs reactions. The node is safety_monitor.

  --config FILE...         in the native format, or that of sentor, strands
                           watchdog_node, the CNS watchdog or diagnostic_aggregator
${importOptionsHelp}

Parameters:
${Object.entries(monitorParameters)
  .map(([name, spec]) => `  ${name} (${spec.default})\n      ${spec.description}`)
  .join('\n')}

Example:
  safety-controller monitor --config monitor.yaml --ros-args -p safe_operation_timeout:=2.0`;

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { config: { type: 'string', multiple: true }, ...importOptions },
  });
  const files = [...(values.config ?? []), ...positionals];
  if (files.length === 0) throw new UserError('monitor needs --config FILE');
  const { config, warnings } = loadMonitorFiles(files, values);

  const signalled = untilSignalled();
  const { node, parameters } = await createParameterisedNode(
    'safety_monitor',
    monitorParameters,
    rosArgs,
  );
  try {
    for (const warning of warnings) node.log.warn(warning);
    const monitor = await startMonitor(node, config, parameters, rosArgs);
    // After a crash too, the last word is false.
    process.once('uncaughtExceptionMonitor', () => void monitor.close());
    node.log.info(`watching ${config.checks.length} checks from ${files.join(', ')}`);
    await signalled;
    await monitor.close();
    await node.log.flush(200);
  } finally {
    node.close();
  }
  return 0;
}
