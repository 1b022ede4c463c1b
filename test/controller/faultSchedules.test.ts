import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

// Bundled, because vitest's own module loader doubles the time that this takes.
const outfile = resolve('node_modules/.cache/runSchedules.mjs');
await build({
  entryPoints: ['test/virtual/runSchedules.ts'],
  outfile,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
});

// SCHEDULES and SEED explore further. One half takes that seed, and the other the next.
const half = Math.ceil(Number(process.env.SCHEDULES ?? 1000) / 2);
const firstSeed = Number(process.env.SEED ?? 1);

test(
  `the invariants hold, and the robot recovers, under ${2 * half} random fault schedules`,
  { timeout: 3_600_000 },
  async ({ onTestFinished }) => {
    async function countHeld(seed) {
      // It needs a core for minutes, and the end-to-end tests beside it need theirs at once.
      const run = promisify(execFile)('nice', ['-n', 19, process.execPath, outfile, half, seed]);
      onTestFinished(() => void run.child.kill());
      return Number((await run).stdout);
    }
    expect(await Promise.all([firstSeed, firstSeed + 1].map(countHeld))).toEqual([half, half]);
  },
);
