import { parseArgs } from 'node:util';
import { didYouMean } from '../config/didYouMean.js';
import { messageOf, UserError } from '../config/userError.js';
import { createTerminal } from '../sim/demo/terminal.js';
import { playByHand } from '../sim/demo/playByHand.js';
import { playScenarios } from '../sim/demo/playScenarios.js';
import { SCENARIOS } from '../sim/demo/scenarios.js';
import { startWorld } from '../sim/demo/startWorld.js';
import { createRig, LIFECYCLE_MODES } from '../sim/rig/rig.js';
import { createSandbox, type Sandbox } from '../sim/sandbox/sandbox.js';
import { describeProcesses } from '../sim/sandbox/describeProcesses.js';
import { untilSignalled } from './untilSignalled.js';

const INTERRUPTED = 130;
const LINES_ON_FAILURE = 15;

export const help = `Usage: safety-controller demo [--scenario NAME|all] [--lifecycle-mode MODE] [--ros-args ...]

Runs the controller, the monitor and robot-state around a simulated robot and a Nav2 stand-in,
as separate processes on a private ROS domain that does not leave this machine. You trip and
release faults from the keyboard or the inspector's page.

  --scenario NAME|all    play it unattended, and exit with 0 only if it held:
${Object.entries(SCENARIOS)
  .map(([name, { title }]) => `                           ${name.padEnd(12)}${title}`)
  .join('\n')}
  --lifecycle-mode MODE  ${LIFECYCLE_MODES.join(', ')}; direct also turns the manager's bonds off
  --port N, --host NAME  where the page is served, as for inspect
  --ros-args ...         go to the controller

Example:
  safety-controller demo --scenario estop --lifecycle-mode direct`;

function choose<Choice extends string>(
  option: string,
  value: string,
  choices: readonly Choice[],
): Choice {
  const choice = choices.find((each) => each === value);
  if (!choice)
    throw new UserError(`--${option} cannot be "${value}". ${didYouMean(value, choices)}`);
  return choice;
}

/** No part of the demo ends by itself. */
async function rejectAtFirstExit({ processes }: Sandbox): Promise<never> {
  const ended = await Promise.race(processes.map((each) => each.exited.then(() => each)));
  throw new UserError(
    `${ended.title} ended unexpectedly\n${describeProcesses([ended], LINES_ON_FAILURE)}`,
  );
}

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({
    args,
    options: { scenario: text, 'lifecycle-mode': text, port: text, host: text },
  });
  const lifecycleMode = choose(
    'lifecycle-mode',
    values['lifecycle-mode'] ?? 'auto',
    LIFECYCLE_MODES,
  );
  const scenario =
    values.scenario === undefined
      ? undefined
      : choose('scenario', values.scenario, [...Object.keys(SCENARIOS), 'all']);
  const inspectorArgs = (['port', 'host'] as const).flatMap((name) =>
    values[name] === undefined ? [] : [`--${name}=${values[name]}`],
  );

  const signalled = untilSignalled();
  const sandbox = await createSandbox();
  const terminal = createTerminal();
  const print = (line: string): void => terminal.print(line);

  async function play(starting: ReturnType<typeof startWorld>): Promise<number> {
    const world = await starting.catch((error: unknown) => {
      throw new UserError(
        `${messageOf(error)}\n${describeProcesses(sandbox.processes, LINES_ON_FAILURE)}`,
      );
    });
    if (!scenario) return playByHand(world, terminal, inspectorArgs).then(() => 0);
    const chosen = Object.entries(SCENARIOS).filter(
      ([name]) => scenario === 'all' || name === scenario,
    );
    return (await playScenarios(world, chosen, print)) ? 0 : 1;
  }

  try {
    print(
      `Starting a simulated robot on ROS domain ${sandbox.domainId}, this machine only (lifecycle_mode ${lifecycleMode}) ...`,
    );
    const rig = await createRig(sandbox, { lifecycleMode });
    // The scenarios time a stop from full speed.
    const starting = startWorld(rig, rosArgs, { holdsFirst: !scenario });
    return await Promise.race([
      play(starting),
      rejectAtFirstExit(sandbox),
      signalled.then(() => (scenario ? INTERRUPTED : 0)),
    ]);
  } finally {
    terminal.close();
    await sandbox.close();
  }
}
