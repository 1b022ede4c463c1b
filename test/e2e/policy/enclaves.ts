import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WORLD_CHECKS, WORLD_RULES } from '../../../src/sim/demo/startWorld.js';
import { RIG_SETTINGS, toRosArgs } from '../../../src/sim/rig/rig.js';
import { readPolicy } from '../../support/readPolicy.js';

const ENCLAVES = {
  run: '/safety_controller',
  monitor: '/safety_monitor',
  'robot-state': '/safety_robot_state',
  'sim nav2': '/nav2',
  'sim robot': '/base',
  status: '/safety_member',
};

export const enclaveFor = ([command, part]) =>
  ENCLAVES[command] ?? ENCLAVES[`${command} ${part}`] ?? '/safety_operator';

/** The same sandbox, but each command gets the environment that `envFor` gives its enclave. */
export const inEnclaves = (sandbox, envFor) => ({
  ...sandbox,
  start: (args, options) =>
    sandbox.start(args, { ...options, env: { ...envFor(enclaveFor(args)), ...options?.env } }),
});

export function writeJson(sandbox, name, value) {
  const path = join(sandbox.home, name);
  writeFileSync(path, JSON.stringify(value));
  return path;
}

export async function printedPolicy(sandbox, args) {
  const printer = sandbox.start(['policy', ...args]);
  if ((await printer.exited).code !== 0) throw new Error(printer.output());
  return readPolicy(printer.stdout());
}

export const STANDBY = ['-r', '__node:=safety_controller_standby', '-p', 'priority:=-1'];

/** The policy for what `startWorld` starts. */
export const policyOfWorld = (sandbox) =>
  printedPolicy(sandbox, [
    ...['--config', writeJson(sandbox, 'checks.yaml', { checks: WORLD_CHECKS })],
    ...toRosArgs({ ...RIG_SETTINGS, ...WORLD_RULES }),
  ]);

/** Returns the environment that preloads endpoint_spy.c. */
export function buildSpy(sandbox) {
  const library = join(sandbox.home, 'spy.so');
  const source = join(import.meta.dirname, 'endpoint_spy.c');
  execFileSync('cc', ['-shared', '-fPIC', source, '-o', library, '-ldl']);
  return { LD_PRELOAD: [library, process.env.LD_PRELOAD].filter(Boolean).join(':') };
}
