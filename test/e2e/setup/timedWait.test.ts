import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chosenRuntime } from '../../../src/setup/runtime.js';
import { sandboxFor } from '../../support/index.js';

test('on the wheels, a wait whose deadline has overflowed lets other threads in', async (context) => {
  context.skip(chosenRuntime().type !== 'wheels', 'only the wheels need this');
  const sandbox = await sandboxFor(context);
  const source = join(import.meta.dirname, 'overflowed_wait.c');
  const waiter = sandbox.spawn(['sh', '-c', 'cc -pthread "$0" -o wait && exec ./wait', source]);
  expect((await waiter.exited).code).toBe(0);
});
