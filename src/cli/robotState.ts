import { parseArgs } from 'node:util';
import { robotStateParameters } from '../robotState/robotStateParameters.js';
import { startRobotState } from '../robotState/startRobotState.js';
import { untilSignalled } from './untilSignalled.js';

const parameterLines = Object.entries(robotStateParameters).map(
  ([name, spec]) => `  ${name.padEnd(19)}${String(spec.default).padEnd(7)}${spec.description}`,
);

export const help = `Usage: safety-controller robot-state [--ros-args ...]

Publishes robot_state (start-up, disabled, enabled, active) and autonomous_mode.
It obeys set_state, set_mode (manual, autonomous) and deadman_button, and it
follows safety/heartbeat and warning/heartbeat.

Parameters:
${parameterLines.join('\n')}

Example:
  safety-controller robot-state --ros-args -p autonomous_mode:=true`;

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  parseArgs({ args });
  const signalled = untilSignalled();
  const running = await startRobotState(rosArgs);
  await signalled;
  running.close();
  return 0;
}
