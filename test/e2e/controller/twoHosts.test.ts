import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { sandboxFor } from '../../support/index.js';

const canMakeHosts =
  spawnSync('unshare', ['--net', 'ip', 'tuntap', 'add', 'probe', 'mode', 'tap']).status === 0;

test(
  'replicas on two hosts stay safe through loss, delay and a partition',
  { timeout: 280_000 },
  async (context) => {
    context.skip(
      !canMakeHosts,
      'needs iproute2, and the right to make network namespaces and tap devices',
    );
    const sandbox = await sandboxFor(context);
    const scenario = join(sandbox.home, 'scenario.mjs');
    await build({
      entryPoints: [join(import.meta.dirname, 'twoHosts.scenario.ts')],
      outfile: scenario,
      bundle: true,
      platform: 'node',
      format: 'esm',
    });
    const run = sandbox.spawn([
      'unshare',
      '--net',
      process.execPath,
      scenario,
      join(import.meta.dirname, 'cable.py'),
    ]);
    expect((await run.exited).code).toBe(0);
    expect(run.stdout().trim().split('\n')).toEqual([
      'a stop crosses the bad cable',
      'the standby takes over in a partition',
      'the leader takes back by a full stop',
    ]);
  },
);
