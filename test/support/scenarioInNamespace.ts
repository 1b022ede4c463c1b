import { join } from 'node:path';
import { build } from 'esbuild';
import { sandboxFor } from './sandboxFor.js';

// Domains are claimed within one network namespace, so it needs its own /dev/shm too: in the
// machine's it would use, and clear away, the ports of another test.
export const IN_NAMESPACE = [
  ...['unshare', '--net', '--mount', 'sh', '-c'],
  ...['ip link set lo up && mount -t tmpfs shm /dev/shm && exec "$@"', 'sh'],
];

/** Runs a TypeScript program on a network of its own. Returns its exit code and the lines that it printed. */
export async function scenarioInNamespace(context, file, ...args) {
  const sandbox = await sandboxFor(context);
  const outfile = join(sandbox.home, 'scenario.mjs');
  await build({ entryPoints: [file], outfile, bundle: true, platform: 'node', format: 'esm' });
  const run = sandbox.spawn([...IN_NAMESPACE, process.execPath, outfile, ...args], {
    env: { TEST_DISCOVERY_SERVER: '' },
  });
  const { code } = await run.exited;
  return { code, lines: run.stdout().trim().split('\n') };
}
