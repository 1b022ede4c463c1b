import { setPriority } from 'node:os';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';

// Bundled, because vitest's own module loader doubles the time that this takes.
const outfile = resolve('node_modules/.cache/playSchedule.mjs');
await build({
  entryPoints: ['test/virtual/playSchedule.ts'],
  outfile,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
});
const { playSchedule, schedule } = await import(outfile);

// It needs a core for minutes, and the end-to-end tests beside it need theirs at once.
setPriority(10);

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
