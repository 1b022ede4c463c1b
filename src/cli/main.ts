import { didYouMean } from '../config/didYouMean.js';
import { splitRosArgs } from '../config/rosArgs.js';
import { UserError } from '../config/userError.js';
import { avoidSharedMemory } from '../ros/avoidSharedMemory.js';
import type { Command } from './command.js';

const COMMANDS = new Map<string, [summary: string, load: () => Promise<Command>]>([
  ['monitor', ['watch the robot and publish the two heartbeats', () => import('./monitor.js')]],
  ['heartbeat', ["send beats for a monitor's checks", () => import('./heartbeat.js')]],
  ['robot-state', ['publish robot_state and autonomous_mode', () => import('./robotState.js')]],
  [
    'run',
    ['the controller: gate cmd_vel, cancel goals, deactivate Nav2', () => import('./run.js')],
  ],
  ['init', ['write a first configuration for the running robot', () => import('./init.js')]],
  ['replay', ['say what a configuration would have done on a bag', () => import('./replay.js')]],
  ['check', ['say what a config file does, and what is wrong with it', () => import('./check.js')]],
  ['demo', ['see it all work around a simulated robot', () => import('./demo.js')]],
  ['sim', ['run the simulated robot or the Nav2 stand-in', () => import('./sim.js')]],
  ['inspect', ['serve the page that shows why the robot is stopped', () => import('./inspect.js')]],
  ['status', ['print the state and its reasons', () => import('./status.js')]],
  ['explain', ['print why a recorded stop happened', () => import('./explain.js')]],
  ['history', ['count what stopped the robot, and for how long', () => import('./history.js')]],
  [
    'doctor',
    ['examine a live graph, and give a fix for each finding', () => import('./doctor.js')],
  ],
  ['drill', ['prove each rule by tripping it, and write a report', () => import('./drill.js')]],
  ['policy', ['print the SROS 2 policy for a configuration', () => import('./policy.js')]],
  ['guard', ['forward a topic only while autonomy is allowed', () => import('./guard.js')]],
  ['setup', ['prepare the ROS runtime', () => import('./setup.js')]],
  ['exec', ["run any program in the runtime's environment", () => import('./exec.js')]],
]);

const USAGE = `Usage: safety-controller COMMAND [OPTIONS] [--ros-args ...]

${[...COMMANDS].map(([name, [summary]]) => `  ${name.padEnd(13)}${summary}`).join('\n')}

Every command has --help. Example:
  safety-controller run --ros-args --params-file robot.yaml`;

const asksForHelp = (arg: string): boolean => arg === '--help' || arg === '-h';

async function dispatch([name, ...rest]: string[]): Promise<number> {
  if (name === undefined || asksForHelp(name)) {
    console.log(USAGE);
    return name === undefined ? 2 : 0;
  }
  const entry = COMMANDS.get(name);
  if (!entry) {
    throw new UserError(`there is no command "${name}". ${didYouMean(name, [...COMMANDS.keys()])}`);
  }
  // The simulated robot stands for a user's nodes, so it keeps the middleware's defaults.
  if (name !== 'sim' && name !== 'demo') avoidSharedMemory(name === 'run' ? 'small' : 'large');
  const command = await entry[1]();
  const { args, rosArgs } = splitRosArgs(rest);
  if (!args.some(asksForHelp)) return command.main(args, rosArgs);
  console.log(command.help);
  return 0;
}

function isUsersToFix(error: unknown): error is Error {
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  return error instanceof UserError || String(code).startsWith('ERR_PARSE_ARGS');
}

const exitCode = await dispatch(process.argv.slice(2)).catch((error: unknown) => {
  console.error(isUsersToFix(error) ? `safety-controller: ${error.message}` : error);
  return 1;
});
// A spinning node would keep the process alive, so leave once the output is through.
process.stdout.write('', () => process.exit(exitCode));
