import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../config/userError.js';
import { claimDomain } from '../../ros/claimDomain.js';
import { createNode } from '../../ros/node.js';
import type { RosNode } from '../../ros/rosNode.js';
import { removePortFiles } from './segmentTracker.js';
import { startProcess, type Process, type ProcessOptions } from './startProcess.js';

const POLL_MS = 10;
const PATIENCE_MS = 30_000;

type Truthy<T> = Exclude<T, false | 0 | '' | null | undefined>;

/** A private ROS domain on this machine, with a ROS_HOME of its own, and whatever runs on it. */
export interface Sandbox {
  domainId: number;
  /** Its temporary ROS_HOME, which is also where its processes start. */
  home: string;
  /** The whole environment of its processes. */
  env: NodeJS.ProcessEnv;
  processes: readonly Process[];
  /** Starts `safety-controller` with these arguments. `env` adds to the sandbox's. */
  start(args: readonly string[], options?: ProcessOptions): Process;
  /** Starts any other program. */
  spawn(command: readonly [string, ...string[]], options?: ProcessOptions): Process;
  /** Starts a node in this process. */
  node(name?: string, namespace?: string): Promise<RosNode>;
  /** Calls `action` now and then periodically, until the returned function or `close` is called. */
  every(periodMs: number, action: () => void): () => void;
  /** Resolves to the condition's first truthy value. `what` follows "waiting for" in the error. */
  until<T>(
    what: string | (() => string),
    condition: () => T | Promise<T>,
    timeoutMs?: number,
  ): Promise<Truthy<T>>;
  /** Runs at `close`, and is awaited before the nodes go. */
  defer(cleanUp: () => unknown): void;
  /** Ends everything, and leaves nothing behind. */
  close(): Promise<void>;
}

export async function createSandbox(
  defaults: Pick<ProcessOptions, 'sharesSession'> = {},
): Promise<Sandbox> {
  const launcher = process.env.SAFETY_CONTROLLER_BIN;
  if (!launcher)
    throw new UserError('this needs the ROS runtime: use "npm test" or "safety-controller exec"');
  const domain = await claimDomain();
  const home = mkdtempSync(join(tmpdir(), 'safety-controller-'));
  const env = { ...process.env, ...domain.env, ROS_HOME: home };
  const processes: Process[] = [];
  const nodes: RosNode[] = [];
  const cleanUps: (() => unknown)[] = [];
  let closing: Promise<void> | undefined;

  // Our own nodes are given their domain, but read how far to look from the environment.
  for (const [key, value] of Object.entries(domain.env))
    if (key !== 'ROS_DOMAIN_ID') process.env[key] = value;

  function assertOpen(): void {
    if (closing) throw new Error('the sandbox is closed');
  }

  function spawn(command: readonly [string, ...string[]], options: ProcessOptions = {}): Process {
    assertOpen();
    const started = startProcess(command, {
      cwd: home,
      ...defaults,
      ...options,
      env: { ...env, ...options.env },
    });
    processes.push(started);
    return started;
  }

  async function close(): Promise<void> {
    const cleanedUp = cleanUps.toReversed().map((cleanUp) => cleanUp());
    await Promise.all([...cleanedUp, ...processes.map((each) => each.stop())]);
    for (const node of nodes) node.close();
    for (const each of processes) each.removeSegments();
    removePortFiles(domain.id);
    rmSync(home, { recursive: true, force: true });
    domain.release();
  }

  return {
    domainId: domain.id,
    home,
    env,
    processes,
    spawn,
    start: (args, options) => spawn([launcher, ...args], { title: args.join(' '), ...options }),

    async node(name = 'probe', namespace) {
      assertOpen();
      const node = await createNode({ name, namespace, domainId: domain.id });
      nodes.push(node);
      return node;
    },

    every(periodMs, action) {
      assertOpen();
      action();
      const timer = setInterval(action, periodMs);
      const stop = (): void => clearInterval(timer);
      cleanUps.push(stop);
      return stop;
    },

    async until<T>(
      what: string | (() => string),
      condition: () => T | Promise<T>,
      timeoutMs = PATIENCE_MS,
    ) {
      const deadline = performance.now() + timeoutMs;
      for (;;) {
        assertOpen();
        const value = await condition();
        if (value) return value as Truthy<T>;
        if (performance.now() > deadline) {
          throw new Error(
            `gave up after ${timeoutMs / 1000} s of waiting for ${typeof what === 'string' ? what : what()}`,
          );
        }
        await sleep(POLL_MS);
      }
    },

    defer: (cleanUp) => void cleanUps.push(cleanUp),
    close: () => (closing ??= close()),
  };
}
