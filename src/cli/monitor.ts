import { parseArgs } from 'node:util';
import { UserError } from '../config/userError.js';
import { prefixFrames } from '../monitor/config/index.js';
import { importOptions, importOptionsHelp, loadMonitorFiles } from '../monitor/importers/index.js';
import { monitorParameters } from '../monitor/monitorParameters.js';
import { startMonitor } from '../monitor/startMonitor.js';
import { createParameterisedNode } from '../ros/parameterisedNode.js';
import type { Closable, RosNode } from '../ros/rosNode.js';
import { untilSignalled } from './untilSignalled.js';

export const help = `Usage: safety-controller monitor --config FILE... [OPTIONS] [--ros-args ...]

Watches topics, nodes, diagnostics and scripts, publishes safety/heartbeat and
warning/heartbeat, and runs reactions. The node is safety_monitor.

  --config FILE...         in the native format, or that of sentor, strands
                           watchdog_node, the CNS watchdog or diagnostic_aggregator
${importOptionsHelp}
  --robot-state            also runs the node of "robot-state", which saves a process
  --robot-state-params FILE
                           a parameter file for that node; it may be repeated

Parameters:
${Object.entries(monitorParameters)
  .map(([name, spec]) => `  ${name} (${spec.default})\n      ${spec.description}`)
  .join('\n')}

Example:
  safety-controller monitor --config monitor.yaml --ros-args -p safe_operation_timeout:=2.0`;

/** It has the monitor's namespace, remappings and clock, but parameters of its own. */
async function startRobotStateBeside(
  node: RosNode,
  files: string[],
  usesSimTime: boolean,
): Promise<Closable> {
  const { startRobotState } = await import('../robotState/startRobotState.js');
  const fileArgs = files.flatMap((file) => ['--params-file', file]);
  return startRobotState(['--ros-args', ...fileArgs, '-p', `use_sim_time:=${usesSimTime}`], node);
}

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      config: { type: 'string', multiple: true },
      'robot-state': { type: 'boolean' },
      'robot-state-params': { type: 'string', multiple: true },
      ...importOptions,
    },
  });
  const files = [...(values.config ?? []), ...positionals];
  if (files.length === 0) throw new UserError('monitor needs --config FILE');
  const stateFiles = values['robot-state-params'] ?? [];
  if (stateFiles.length > 0 && !values['robot-state'])
    throw new UserError('--robot-state-params needs --robot-state');
  const { config, warnings } = loadMonitorFiles(files, values);

  const signalled = untilSignalled();
  const { node, parameters } = await createParameterisedNode(
    'safety_monitor',
    monitorParameters,
    rosArgs,
  );
  try {
    for (const warning of warnings) node.log.warn(warning);
    const framed = prefixFrames(config, parameters.monitor_frame_prefix);
    const monitor = await startMonitor(node, framed, parameters, rosArgs);
    let robotState: Closable | undefined;
    function close(): Promise<void> {
      const stored = monitor.close();
      robotState?.close();
      robotState = undefined;
      return stored;
    }
    // After a crash too, the last word is false.
    process.once('uncaughtExceptionMonitor', () => void close());
    try {
      if (values['robot-state'])
        robotState = await startRobotStateBeside(node, stateFiles, parameters.use_sim_time);
      node.log.info(`watching ${config.checks.length} checks from ${files.join(', ')}`);
      await signalled;
    } finally {
      await close();
    }
    await node.log.flush(200);
  } finally {
    node.close();
  }
  return 0;
}
