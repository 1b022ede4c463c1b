import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, openSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '../config/userError.js';
import { requireProgram } from './prerequisites.js';
import { inRuntime, type Runtime } from './runtime.js';
import type { Run } from './step.js';

function openLog(file: string): number {
  try {
    mkdirSync(dirname(file), { recursive: true });
    return openSync(file, 'a');
  } catch (error) {
    throw new UserError(
      `cannot write to ${dirname(file)} (${(error as NodeJS.ErrnoException).code}). ` +
        'Run set-up as its owner, or set SAFETY_CONTROLLER_CACHE to another folder.',
    );
  }
}

/**
 * Waits until this is the only set-up of the runtime, and returns the way to run its build tools.
 *
 * The lock is on the log, which every tool has open. The kernel releases it when the
 * last of them has gone, so neither a killed set-up nor its orphaned compiler can trip up the next.
 */
export function openWorkshop(runtime: Runtime): Run {
  requireProgram('flock', 'util-linux');
  const file = join(runtime.folder, 'setup.log');
  const log = openLog(file);
  const lock = (...flags: string[]): boolean =>
    spawnSync('flock', [...flags, '1'], { stdio: ['ignore', log, 'inherit'] }).status === 0;
  if (!lock('--nonblock')) {
    console.error('Waiting for another set-up to finish');
    if (!lock()) throw new UserError(`cannot lock ${file}.`);
  }

  return async (command) => {
    const child = spawn('sh', inRuntime(runtime, command), {
      cwd: runtime.folder,
      stdio: ['ignore', 'pipe', 'pipe', log],
    });
    // Tools run side by side, so each one's output goes into the log whole.
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => (output += text));
    }
    const [code] = (await once(child, 'close')) as [number | null];
    writeSync(log, `\n$ ${command.join(' ')}\n${output}`);
    if (code === 0) return;
    const end = output.trimEnd().split('\n').slice(-25).join('\n');
    throw new UserError(`${end}\nThe whole log is ${file}`);
  };
}
