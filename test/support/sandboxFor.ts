import type { TestContext } from 'vitest';
import type { Sandbox } from '../../src/sim/sandbox/sandbox.js';
import { describeProcesses } from '../../src/sim/sandbox/describeProcesses.js';
import { createSandbox } from './sharedSessionSandbox.js';

const LINES_ON_FAILURE = 80;

/** A sandbox that lasts as long as the test, and shows its processes' output if the test fails. */
export async function sandboxFor({
  onTestFinished,
  task,
}: Pick<TestContext, 'onTestFinished' | 'task'>): Promise<Sandbox> {
  const sandbox = await createSandbox();
  onTestFinished(async () => {
    // First, since the controller logs a stop only when it is over.
    await sandbox.close();
    if (task.result?.state === 'fail') {
      console.error(`${task.name}\n${describeProcesses(sandbox.processes, LINES_ON_FAILURE)}`);
    }
  }, 30_000);
  return sandbox;
}
