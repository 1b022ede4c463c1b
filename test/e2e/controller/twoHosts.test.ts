import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { need, sandboxFor } from '../../support/index.js';

const canMakeHosts =
  spawnSync('unshare', [
    '--net',
    '--mount',
    'sh',
    '-c',
    'ip tuntap add probe mode tap && mount -t tmpfs shm /dev/shm',
  ]).status === 0;

test(
  'replicas on two hosts stay safe through loss, delay and a partition',
  { timeout: 280_000 },
  async (context) => {
    need(
      context,
      canMakeHosts,
      'iproute2, and the right to make network and mount namespaces and tap devices',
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
      // Domains are claimed within one network namespace, so these hosts need their own /dev/shm:
      // in the machine's they would use, and clear away, the ports of another test.
      ...[
        'unshare',
        '--net',
        '--mount',
        'sh',
        '-c',
        'mount -t tmpfs shm /dev/shm && exec "$@"',
        'sh',
      ],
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
