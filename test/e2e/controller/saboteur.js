// Preloaded into the controller, so that a test can make it fail from inside with SIGUSR2.
import { existsSync } from 'node:fs';

process.on('SIGUSR2', () => {
  if (process.env.SABOTAGE === 'throw') throw new Error('sabotage');
  // Blocks the event loop until the test makes this file, for a minute at most.
  for (let waits = 0; waits < 3000 && !existsSync('wake'); waits++) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  }
});
