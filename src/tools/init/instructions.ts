import { dirname } from 'node:path';
import { restCheck, speedLimits } from './baseSettings.js';
import { suggestedStops, unwatchedBatteries } from './controllerFile.js';
import { launchArgumentsFor, remappingsFor } from './layout.js';
import type { Plan } from './plan.js';
import { ageLimitFor, findTopic, shortName, type Robot, type Topic } from './robot.js';
import { originOf, sensorsOf } from './sensors.js';
import { needsOurMonitor } from './signals.js';
import { warningsOf } from './warnings.js';

export interface Paths {
  controller: string;
  monitor: string;
}

const forShell = (word: string): string =>
  /^[\w/.:=,+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
const command = (words: string[]): string => `     ${words.map(forShell).join(' ')}`;
const asParameters = (all: string[]): string[] => all.flatMap((each) => ['-p', each]);
const simTimeOf = (robot: Robot): string[] =>
  findTopic(robot, '/clock')?.publishers.length ? ['use_sim_time:=true'] : [];

function summary(plan: Plan): string[] {
  const { robot, presets, layout } = plan;
  const list = (topics: Topic[]): string =>
    topics.map(({ name }) => shortName(robot, name)).join(', ');
  const sensors = sensorsOf(robot);
  const rows = {
    Namespace: robot.namespace === '/' ? '' : robot.namespace,
    Diagnostics: layout.hasNamespacedDiagnostics ? 'in the namespace' : '',
    Transforms: layout.hasGlobalTf ? 'on the global /tf' : '',
    'Frame prefix': layout.framePrefix,
    Preset: presets.map(({ name }) => name).join(', ') || 'none fits',
    'Sensors measured': list(sensors.filter(ageLimitFor)) || 'none',
    'Sensors with no steady rate': list(sensors.filter((sensor) => !ageLimitFor(sensor))),
    'Likely stop signals, commented out until you choose their polarity': list(
      suggestedStops(plan),
    ),
    'Made from another sensor': list(sensors.filter((sensor) => originOf(sensor, robot))),
    Battery: list(unwatchedBatteries(plan)),
    'Rest check': restCheck(plan).summary,
    'Speed limit': speedLimits(plan).summary,
    Monitor: needsOurMonitor(robot)
      ? ''
      : 'left out below, since the robot already has a heartbeat. monitor.yaml can replace that',
  };
  return Object.entries(rows).flatMap(([name, value]) => (value ? `  ${name}: ${value}` : []));
}

/** `overrides` are parameters of the controller that both ways of starting it take. */
function startCommands({ robot, layout }: Plan, paths: Paths, overrides: string[]): string[] {
  const hasMonitor = needsOurMonitor(robot);
  const isNamespaced = robot.namespace !== '/';
  const simTime = simTimeOf(robot);
  const shared = [
    ...(isNamespaced ? ['-r', `__ns:=${robot.namespace}`] : []),
    ...remappingsFor(layout),
    ...asParameters(simTime),
  ];
  const monitor = ['safety-controller', 'monitor', '--config', paths.monitor];
  if (shared.length > 0) monitor.push('--ros-args', ...shared);
  return [
    command([
      ...['ros2', 'launch', 'nav2_safety_controller', 'controller.launch.py'],
      `params_file:=${paths.controller}`,
      ...(hasMonitor ? [`monitor_config:=${paths.monitor}`] : []),
      ...(isNamespaced ? [`namespace:=${robot.namespace}`] : []),
      ...launchArgumentsFor(layout),
      ...simTime,
      ...overrides,
    ]),
    `   Without a colcon build${hasMonitor ? ', in two terminals' : ''}:`,
    command([
      ...['safety-controller', 'run', '--ros-args', '--params-file', paths.controller],
      ...shared,
      ...asParameters(overrides),
    ]),
    ...(hasMonitor ? [command(monitor)] : []),
  ];
}

function replayCommand(
  { robot, layout }: Plan,
  paths: Paths,
  bag: string,
  overrides: string[],
): string {
  return command([
    ...['safety-controller', 'replay', bag],
    ...(needsOurMonitor(robot) ? ['--config', paths.monitor] : []),
    ...['--ros-args', '--params-file', paths.controller],
    ...(robot.namespace === '/' ? [] : ['-r', `__ns:=${robot.namespace}`]),
    ...remappingsFor(layout),
    ...asParameters([...simTimeOf(robot), ...overrides]),
  ]);
}

/** What `init` prints when it has written the files. */
export function instructions(plan: Plan, paths: Paths, bag = 'BAG'): string {
  const { robot, wiring } = plan;
  // Until Nav2 has moved, the gate's input is empty, and the controller would see no commands.
  const untilRewired =
    wiring.source === wiring.input
      ? []
      : [`cmd_vel_in_topic:=${wiring.source}`, `cmd_vel_out_topic:=${wiring.source}_filtered`];
  const where = robot.namespace === '/' ? '' : ` --ros-args -r __ns:=${robot.namespace}`;
  const without = untilRewired.length > 0 ? ' without the two cmd_vel arguments' : '';
  return [
    `Wrote ${paths.controller} and ${paths.monitor}.`,
    ...summary(plan),
    ...warningsOf(plan).map((warning) => `Warning: ${warning}`),
    '',
    '1. See what the files would have done on a recording. That needs no ROS.',
    replayCommand(plan, paths, bag, untilRewired),
    '',
    '2. Try it beside the running robot. With enforce: false it only watches, and protects nothing.',
    ...startCommands(plan, paths, untilRewired),
    `   "safety-controller status${where}" says what it would do.`,
    '',
    `3. Rewire. ${wiring.step}`,
    '',
    `4. Set enforce: true in safety_controller.yaml, and start it again${without}.`,
    `   "safety-controller doctor${where}" checks the result.`,
    '',
    '5. Prove each rule by tripping it.',
    `${command(['safety-controller', 'drill', dirname(paths.controller)])}${where}`,
  ].join('\n');
}
