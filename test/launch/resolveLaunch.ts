import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { toRosArgs } from '../../src/sim/rig/rig.js';

/** The command line of each node that a launch file starts, and where it sends Nav2's velocity. */
export function resolveLaunch(file, args, logFolder, env = {}) {
  const pairs = Object.entries({ guard_trees: false, ...args }).map((pair) => pair.join(':='));
  const script = join(import.meta.dirname, 'resolve_launch.py');
  const { nodes, remaps, environment } = JSON.parse(
    execFileSync('python3', ['-B', script, file, logFolder, ...pairs], {
      env: { ...process.env, ...env },
      encoding: 'utf8',
      stdio: 'pipe',
    }),
  );
  const commandOf = (node) => [
    ...[...node.arguments, '--ros-args', '-r', `__node:=${node.name}`],
    ...node.parameters.flatMap((each) =>
      typeof each === 'string' ? ['--params-file', each] : toRosArgs(each).slice(1),
    ),
    ...node.remappings.flatMap((rule) => ['-r', rule.join(':=')]),
  ];
  return {
    commands: Object.fromEntries(nodes.map((node) => [node.name, commandOf(node)])),
    nodes,
    nav2Environment: Object.fromEntries(environment),
    nav2Output: remaps[0]?.[1] ?? 'cmd_vel',
  };
}
