import { Worker } from 'node:worker_threads';
import { messageOf } from '../../config/userError.js';
import { inSeconds } from '../engine/probe.js';
import { within } from '../library/retry.js';
import type { ModuleJob, Outcome } from './job.js';

const threads = new Map<string, { worker: Worker; settle?: (outcome: Outcome) => void }>();

/** Calls a user's function in a thread, which keeps its state between calls and is ended if it overruns. */
export async function callModule(job: ModuleJob): Promise<unknown> {
  const key = `${job.owner} ${job.path}`;
  const thread = threads.get(key) ?? startThread(key);
  const replied = new Promise<Outcome>((resolve) => (thread.settle = resolve));
  thread.worker.postMessage(job);

  const timeout = job.timeout * 1000;
  const late = `${job.path} did not finish within ${inSeconds(timeout)}`;
  const outcome = await within(replied, timeout, late).catch((error: unknown) => {
    threads.delete(key);
    void thread.worker.terminate();
    throw error;
  });
  if ('failure' in outcome) throw new Error(`${job.path}: ${outcome.failure}`);
  return outcome.value;
}

function startThread(key: string): NonNullable<ReturnType<typeof threads.get>> {
  const worker = new Worker(new URL('monitorModule.js', import.meta.url));
  const thread: ReturnType<typeof startThread> = { worker };
  function lose(failure: string): void {
    if (threads.get(key) === thread) threads.delete(key);
    thread.settle?.({ failure });
  }
  worker
    .on('message', (outcome: Outcome) => thread.settle?.(outcome))
    .on('error', (error) => lose(messageOf(error)))
    .on('exit', (code) => lose(`it exited with ${code}`));
  threads.set(key, thread);
  return thread;
}
