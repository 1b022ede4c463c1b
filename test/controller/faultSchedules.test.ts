import fc from 'fast-check';
import { expect, test } from 'vitest';
import { playSchedule, schedule } from '../virtual/playSchedule.js';

// SCHEDULES and SEED explore further; a failure prints its seed and the shrunk schedule.
const numRuns = Number(process.env.SCHEDULES ?? 10_000);
const seed = Number(process.env.SEED ?? 1);

test(
  `the invariants hold, and the robot recovers, under ${numRuns} random fault schedules`,
  { timeout: 3_600_000 },
  async () => {
    await fc.assert(
      fc.asyncProperty(schedule, async (faults) => {
        expect(await playSchedule(faults)).toEqual([]);
      }),
      { numRuns, seed },
    );
  },
);
