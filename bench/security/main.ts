// What encryption costs: two controllers side by side, on a plain domain and on a locked one.
import { execFileSync } from 'node:child_process';
import { cpus, loadavg } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import type { Process } from '../../src/sim/sandbox/startProcess.js';
import { makeKeystore } from '../../test/support/makeKeystore.js';
import { EVERYTHING, readPolicy } from '../../test/support/readPolicy.js';
import { compile, inLab, samplesOf, type Lab } from '../controller/inLab.js';
import { readUsage } from '../readUsage.js';
import { summarise } from '../summarise.js';

const ROUNDS = 4;
const WARM_UP_MS = 15_000;
const ROS_ARGS = ['--ros-args', '-r', '__ns:=/ours', '-p', 'lifecycle_mode:=none'];

const { values } = parseArgs({ options: { scale: { type: 'string', default: '1' } } });
const scale = Number(values.scale);
if (!(scale > 0 && scale <= 1)) {
  console.error('Usage: npm run bench:security -- [--scale 0..1]');
  process.exit(2);
}

interface Side {
  name: string;
  controller: Process;
  startDriver(...args: (string | number)[]): Process;
  roundTrips: number[];
}

/** Processes that the lab starts within `start` run in the enclave. */
function enclavesOf({ sandbox }: Lab): <Started>(path: string, start: () => Started) => Started {
  const printed = execFileSync(resolve('bin/safety-controller'), ['policy', ...ROS_ARGS], {
    encoding: 'utf8',
    stdio: 'pipe',
  });
  const policy = readPolicy(printed).set('/driver', EVERYTHING);
  Object.assign(sandbox.env, makeKeystore(join(sandbox.home, 'keys'), sandbox.domainId, policy));
  return (path, start) => {
    sandbox.env.ROS_SECURITY_ENCLAVE_OVERRIDE = path;
    return start();
  };
}

async function startSide(lab: Lab, name: 'plain' | 'encrypted'): Promise<Side> {
  const inEnclave = name === 'plain' ? undefined : enclavesOf(lab);
  const start = (path: string, begin: () => Process) => inEnclave?.(path, begin) ?? begin();
  const controller = start('/safety_controller', () => lab.startBareController('ours'));
  await lab.sandbox.until(
    'the controller',
    () => controller.output().includes('Leading') || !controller.isRunning(),
  );
  if (!controller.isRunning())
    throw new Error(`this needs a middleware with security:\n${controller.output()}`);
  const startDriver: Side['startDriver'] = (...args) =>
    start('/driver', () => lab.startDriver(...args));
  return { name, controller, startDriver, roundTrips: [] };
}

async function measure(lab: Lab, sides: Side[]): Promise<void> {
  // In turns, so that a busy spell of the machine falls on both.
  for (let round = 0; round < ROUNDS; round++) {
    for (const side of sides) {
      const samples = await samplesOf(side.startDriver('relay', Math.ceil(1000 * scale), 'ours'));
      side.roundTrips.push(...(samples.get('ours/relay') ?? []));
    }
  }

  const seconds = Math.ceil(60 * scale);
  const drivers = sides.map((side) => side.startDriver('steady', 20 * (seconds + 60), 'ours'));
  const areDriving = () => drivers.every((driver) => driver.stdout().includes('measuring'));
  await lab.sandbox.until('steady driving', areDriving, 120_000);
  await sleep(WARM_UP_MS * scale);
  const before = sides.map(({ controller }) => readUsage(controller.pid).cpuMs);
  await sleep(seconds * 1000);
  if (!drivers.every((driver) => driver.isRunning())) throw new Error('a driver ended early');

  console.log('\n| | round trip p50, µs | p99, µs | lost | % of a core at 20 Hz | resident MB |');
  console.log('| --- | --- | --- | --- | --- | --- |');
  for (const [index, { name, controller, roundTrips }] of sides.entries()) {
    const { p50, p99, lost } = summarise(roundTrips);
    const { cpuMs, residentMb } = readUsage(controller.pid);
    const percent = (cpuMs - (before[index] ?? NaN)) / (seconds * 10);
    const cells = [p50.toFixed(0), p99.toFixed(0), lost, percent.toFixed(2), residentMb.toFixed(0)];
    console.log(`| ${name} | ${cells.join(' | ')} |`);
  }
}

compile();
const { ROS_DISTRO, RMW_IMPLEMENTATION = 'the default middleware' } = process.env;
console.log(
  `${cpus().length} x ${cpus()[0]?.model}, ROS 2 ${ROS_DISTRO}, ${RMW_IMPLEMENTATION}, load ${loadavg()[0]}`,
);
await inLab((plain) =>
  inLab(async (locked) =>
    measure(plain, [await startSide(plain, 'plain'), await startSide(locked, 'encrypted')]),
  ),
).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
});
