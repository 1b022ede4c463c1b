// Usage: runSchedules COUNT SEED. Prints how many held, or fails with the seed and the shrunk schedule.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { playSchedule, schedule } from './playSchedule.js';

const [numRuns, seed] = process.argv.slice(2).map(Number);
let held = 0;
await fc.assert(
  fc.asyncProperty(schedule, async (faults) => {
    assert.deepEqual(await playSchedule(faults), []);
    held++;
  }),
  { numRuns, seed },
);
console.log(held);
