import { dirname, isAbsolute, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Sandbox } from '../../src/sim/sandbox/sandbox.js';
import { createSegmentTracker } from '../../src/sim/sandbox/segmentTracker.js';
import type { Process } from '../../src/sim/sandbox/startProcess.js';
import { INSTALL } from './installPackage.js';

const SHUTDOWN_MS = 20_000;

export interface Launch {
  output(): string;
  /** The whole lines of output that no earlier call has returned. */
  takeNewLines(): string[];
  /** Every process that was started under this name, oldest first. */
  pidsOf(name: string): number[];
  /** Call it before the sandbox closes: on SIGTERM, launch would leave its children running. */
  stop(): Promise<void>;
}

/** Runs `ros2` with the installed package sourced. */
export function ros2(sandbox: Sandbox, ...args: string[]): Process {
  const script = 'source "$0" && exec setpriv --pdeathsig INT ros2 "$@"';
  return sandbox.spawn(['bash', '-c', script, join(INSTALL, 'local_setup.bash'), ...args], {
    title: `ros2 ${args.join(' ')}`,
    // In a process group of its own, by which it is ended with all its children.
    sharesSession: false,
    env: {
      SAFETY_CONTROLLER_CACHE: dirname(process.env.SAFETY_CONTROLLER_RUNTIME ?? ''),
      PYTHONUNBUFFERED: '1',
    },
  });
}

/** What `ros2 param` prints. */
export async function param(sandbox: Sandbox, verb: string, ...args: string[]): Promise<string> {
  const cli = ros2(sandbox, 'param', verb, '--no-daemon', '--spin-time', '5', ...args);
  await cli.exited;
  return cli.output();
}

export function launch(sandbox: Sandbox, file: string, args: Record<string, string>): Launch {
  const pairs = Object.entries(args).map(([name, value]) => `${name}:=${value}`);
  const where = isAbsolute(file) ? [file] : ['nav2_safety_controller', file];
  const launched = ros2(sandbox, 'launch', ...where, ...pairs);
  const children = new Map<number, { name: string; remove(): void }>();
  let taken = new Set<string>();

  function findChildren(): void {
    const starts = launched.output().matchAll(/\[(\w+)-\d+\]: process started with pid \[(\d+)\]/g);
    for (const [, name = '', pid] of starts) {
      if (children.has(Number(pid))) continue;
      const segments = createSegmentTracker(Number(pid));
      sandbox.defer(() => segments.stop());
      children.set(Number(pid), { name, remove: () => segments.remove() });
    }
  }
  sandbox.every(1000, findChildren);
  const killAll = (): void => {
    if (launched.isRunning()) process.kill(-launched.pid, 'SIGKILL');
  };
  // For a start-up that timed out before anybody could call `stop`.
  sandbox.defer(killAll);

  return {
    output: () => launched.output(),
    takeNewLines() {
      const lines = launched.output().split('\n').slice(0, -1);
      // Old output is dropped, so a count of lines would slip. Their stamps make them unique.
      const fresh = lines.filter((line) => !taken.has(line));
      taken = new Set(lines);
      return fresh;
    },
    pidsOf(name) {
      findChildren();
      return [...children].filter(([, child]) => child.name === name).map(([pid]) => pid);
    },
    async stop() {
      launched.signal('SIGINT');
      await Promise.race([launched.exited, sleep(SHUTDOWN_MS, undefined, { ref: false })]);
      killAll();
      await launched.exited;
      for (const child of children.values()) child.remove();
    },
  };
}
