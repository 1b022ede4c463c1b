import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { toRosArgs, type Settings } from '../../src/sim/rig/rig.js';
import { createSandbox, type Sandbox } from '../../src/sim/sandbox/sandbox.js';
import type { Process } from '../../src/sim/sandbox/startProcess.js';
import { keepBusy } from '../keepBusy.js';

const SOURCES = resolve('bench/controller');
const BINARIES = resolve('node_modules/.cache/bench');
const USUAL_SERVERS = 7;

/** Microseconds by series, such as `ours/relay`. A loss is -1. */
export type Samples = Map<string, number[]>;

/** Each subject has a namespace of its own: `c`, `ours`, `rclpy` and `twist_mux`. */
export interface Lab {
  sandbox: Sandbox;
  startYardstick(...rosArgs: string[]): Process;
  startRclpyGate(): void;
  startTwistMux(program: string): void;
  /** The whole controller: servers to manage, recorder on, inspector attached. */
  startOurs(
    settings?: Settings,
    surroundings?: { servers: number; bystanders: number },
  ): Promise<Process>;
  startBareController(namespace: string, settings?: Settings, rosArgs?: string[]): Process;
  loadAllCores(): void;
  startDriver(...args: (string | number)[]): Process;
  drive(...args: (string | number)[]): Promise<Samples>;
}

export function compile(): void {
  mkdirSync(BINARIES, { recursive: true });
  const types = ['std_msgs', 'geometry_msgs', 'action_msgs'].flatMap((name) => [
    `-l${name}__rosidl_typesupport_c`,
    `-l${name}__rosidl_generator_c`,
  ]);
  const libraries = ['-lrcl', '-lrcutils', '-lrosidl_runtime_c', '-pthread', ...types];
  const build = (compiler: string, source: string, ...flags: string[]): unknown =>
    execFileSync(
      compiler,
      [
        '-O2',
        ...flags,
        join(SOURCES, source),
        '-o',
        join(BINARIES, source.replace(/\..*/, '')),
        ...libraries,
      ],
      { stdio: 'inherit' },
    );
  build('cc', 'relay.c');
  build('c++', 'driver.cpp', '-std=c++17');
}

export async function samplesOf(driver: Process): Promise<Samples> {
  if ((await driver.exited).code !== 0) throw new Error(`the driver failed: ${driver.stderr()}`);
  const samples: Samples = new Map();
  for (const line of driver.stdout().trim().split('\n')) {
    const [series = '', value] = line.split(' ');
    samples
      .set(series, samples.get(series) ?? [])
      .get(series)
      ?.push(Number(value));
  }
  return samples;
}

/** Runs one measurement on a domain of its own. */
export async function inLab<Result>(measure: (lab: Lab) => Promise<Result>): Promise<Result> {
  const sandbox = await createSandbox();
  const inNamespace = (name: string): string[] => ['--ros-args', '-r', `__ns:=/${name}`];
  // With no holds, a thousand stops take minutes.
  const quickRelease = { recovery_hold: 0, max_recovery_hold: 0, settle_time: 0 };

  const lab: Lab = {
    sandbox,
    startYardstick: (...rosArgs) =>
      sandbox.spawn([join(BINARIES, 'relay'), ...inNamespace('c'), ...rosArgs]),
    startRclpyGate: () =>
      void sandbox.spawn(['python3', join(SOURCES, 'gate.py'), ...inNamespace('rclpy')]),
    startTwistMux(program) {
      const input = {
        'topics.nav.topic': 'cmd_vel',
        'topics.nav.timeout': 0.5,
        'topics.nav.priority': 10,
        use_stamped: false,
      };
      sandbox.spawn([
        program,
        ...inNamespace('twist_mux'),
        '-r',
        'cmd_vel_out:=cmd_vel_filtered',
        ...toRosArgs(input),
      ]);
    },
    startBareController: (namespace, settings = {}, rosArgs = []) =>
      sandbox.spawn([
        resolve('bin/safety-controller'),
        'run',
        ...inNamespace(namespace),
        ...toRosArgs({ ...quickRelease, lifecycle_mode: 'none', ...settings }),
        ...rosArgs,
      ]),

    async startOurs(
      settings = {},
      { servers, bystanders } = { servers: USUAL_SERVERS, bystanders: 0 },
    ) {
      const others = sandbox.spawn([
        'python3',
        join(SOURCES, 'surroundings.py'),
        'ours',
        String(servers),
        String(bystanders),
      ]);
      sandbox.start(['inspect', '--port', '0', ...inNamespace('ours')]);
      await sandbox.until('the surroundings', () => others.stdout().includes('ready'), 120_000);
      const managed_nodes = Array.from({ length: servers }, (_, index) => `server${index}`);
      return lab.startBareController('ours', {
        lifecycle_mode: 'direct',
        managed_nodes,
        ...settings,
      });
    },

    loadAllCores: () => keepBusy(sandbox, availableParallelism(), 600),
    startDriver: (...args) => sandbox.spawn([join(BINARIES, 'driver'), ...args.map(String)]),
    drive: (...args) => samplesOf(lab.startDriver(...args)),
  };
  try {
    return await measure(lab);
  } finally {
    await sandbox.close();
  }
}
