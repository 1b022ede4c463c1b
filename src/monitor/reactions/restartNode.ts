import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { qualify } from '../../ros/graph.js';
import type { StepOf } from '../config/index.js';
import { waitUntil } from '../library/retry.js';
import { findNodeProcesses } from './findNodeProcesses.js';

/** Interrupts a node's process, kills it after a third of the time, and waits for a new one. */
export async function restartNode(step: StepOf<'restart'>, namespace: string): Promise<void> {
  const name = qualify(namespace, step.node);
  const start = performance.now();
  const timeout = step.timeout * 1000;
  const [old, ...others] = findNodeProcesses(name);
  if (others.length > 0) throw new Error(`several processes run ${name}, so none was ended`);
  if (!old && !step.command) {
    throw new Error(`no process on this host has __node:= or an executable that names ${name}`);
  }

  if (old) {
    const hasEnded = (): boolean => !findNodeProcesses(name).includes(old);
    process.kill(old, 'SIGINT');
    await waitUntil(hasEnded, start + timeout / 3, '').catch(() => {
      process.kill(old, 'SIGKILL');
      return waitUntil(hasEnded, start + timeout, `${name} (process ${old}) does not end`);
    });
  }
  if (step.command) {
    const [program = '', ...args] = step.command;
    await once(spawn(program, args, { cwd: step.cwd, detached: true, stdio: 'ignore' }), 'spawn');
  }
  const hint = step.command ? '' : '; launch it with respawn, or give this step a command';
  const isBack = (): boolean => findNodeProcesses(name).length > 0;
  await waitUntil(isBack, start + timeout, `${name} has not come back${hint}`);
}
