// The thread in which one user's module runs.
import { pathToFileURL } from 'node:url';
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../../config/userError.js';
import type { ModuleJob, Outcome } from './job.js';

const reply = (outcome: Outcome): void => parentPort?.postMessage(outcome);

async function call(job: ModuleJob): Promise<void> {
  const exports = (await import(pathToFileURL(job.path).href)) as Record<string, unknown>;
  const found = exports[job.export];
  if (typeof found !== 'function') throw new Error(`it exports no function "${job.export}"`);
  reply({ value: await (found as (input: object) => unknown)(job.input) });
}

parentPort?.on('message', (job: ModuleJob) => {
  call(job).catch((error: unknown) => reply({ failure: messageOf(error) }));
});
