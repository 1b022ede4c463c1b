import { spawn } from 'node:child_process';
import { inSeconds } from '../engine/probe.js';

const OUTPUT_KEPT = 300;
const running = new Set<number>();

export interface Command {
  command: string[];
  cwd?: string;
  /** Added to our own. */
  env?: Record<string, string>;
  /** In seconds. */
  timeout: number;
}

/** Runs a program with no shell. At the deadline it is killed, with all that it has started. */
export function runCommand({ command, cwd, env, timeout }: Command): Promise<void> {
  const [program = '', ...args] = command;
  const extra = Object.entries(env ?? {}).map(([key, text]) => [key, text.replaceAll('\0', '')]);
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd,
      env: { ...process.env, ...(Object.fromEntries(extra) as Command['env']) },
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    });
    const { pid } = child;
    child.on('error', (error) => reject(new Error(`${program} did not start: ${error.message}`)));
    if (pid === undefined) return;

    let output = '';
    const keep = (text: string): string => (output = (output + text).slice(-OUTPUT_KEPT));
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', keep);

    running.add(pid);
    const timer = setTimeout(() => {
      killGroup(pid);
      reject(new Error(`${program} did not finish within ${inSeconds(timeout * 1000)}`));
    }, timeout * 1000);

    // Not 'close': a driver that a script has started keeps the pipes open.
    child.on('exit', (code, signal) => {
      running.delete(pid);
      clearTimeout(timer);
      if (code === 0) return resolve();
      const ending = signal ? `was ended by ${signal}` : `exited with ${code}`;
      setImmediate(() => {
        const said = output.trim().split('\n').at(-1);
        reject(new Error(`${program} ${ending}${said ? `: ${said}` : ''}`));
      });
    });
  });
}

/** Ends the commands that still run, since nobody will be left to hold them to their deadline. */
export const killCommands = (): void => running.forEach(killGroup);

function killGroup(pid: number): void {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // It has ended by itself.
  }
}
