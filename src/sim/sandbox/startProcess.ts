import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createSegmentTracker } from './segmentTracker.js';

const STOP_PATIENCE_MS = 5000;
const MAX_OUTPUT_CHARACTERS = 1_000_000;
/** With this a child ends with us, even if we are killed. */
const DIE_WITH_PARENT = ['/usr/bin/setpriv', '--pdeathsig', 'TERM', '--'] as const;

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
}

export interface Process {
  /** Its command line. */
  title: string;
  pid: number;
  /** Both streams so far, in order of arrival. */
  output(): string;
  stdout(): string;
  stderr(): string;
  /** Resolves once it has ended and its output is complete. */
  exited: Promise<Exit>;
  isRunning(): boolean;
  signal(name: NodeJS.Signals): void;
  /** Asks it to end, frozen or not, and kills it if it does not. */
  stop(): Promise<Exit>;
  /** Removes the shared memory that it left behind. Call it once its peers have ended too. */
  removeSegments(): void;
}

export interface ProcessOptions {
  env?: NodeJS.ProcessEnv;
  cwd?: string;
  title?: string;
  /** By default it gets a session of its own, so that Ctrl-C reaches it only through us. */
  sharesSession?: boolean;
}

/** Starts a program, and keeps its output. */
export function startProcess(
  command: readonly [string, ...string[]],
  { env, cwd, title = command.join(' '), sharesSession = false }: ProcessOptions = {},
): Process {
  const [program, ...args] = existsSync(DIE_WITH_PARENT[0])
    ? [...DIE_WITH_PARENT, ...command]
    : command;
  const child = spawn(program, args, {
    env,
    cwd,
    detached: !sharesSession,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const pid = child.pid ?? NaN;
  const segments = createSegmentTracker(pid);
  const text = { output: '', stdout: '', stderr: '' };
  const isRunning = (): boolean =>
    child.pid !== undefined && child.exitCode === null && child.signalCode === null;

  function record(stream: 'stdout' | 'stderr', chunk: string): void {
    for (const key of ['output', stream] as const)
      text[key] = (text[key] + chunk).slice(-MAX_OUTPUT_CHARACTERS);
  }
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (chunk: string) => record(stream, chunk));
  }
  child.on('error', (error) => record('stderr', `${error.message}\n`));
  child.on('exit', () => {
    segments.stop();
    // A child of its own may keep the pipes open.
    setTimeout(() => [child.stdout, child.stderr].forEach((pipe) => pipe.destroy()), 1000).unref();
  });
  const exited = new Promise<Exit>((resolve) =>
    child.on('close', (code, signal) => resolve({ code, signal })),
  );

  function signal(name: NodeJS.Signals): void {
    if (!isRunning()) return;
    segments.look();
    child.kill(name);
  }

  return {
    title,
    pid,
    output: () => text.output,
    stdout: () => text.stdout,
    stderr: () => text.stderr,
    exited,
    isRunning,
    signal,
    stop() {
      signal('SIGTERM');
      signal('SIGCONT');
      const timer = setTimeout(signal, STOP_PATIENCE_MS, 'SIGKILL');
      return exited.finally(() => clearTimeout(timer));
    },
    removeSegments: () => segments.remove(),
  };
}
