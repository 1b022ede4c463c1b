import { build } from 'esbuild';
import { buildPage } from './buildPage.js';

// Each command is a chunk of its own, so that `run` loads nothing of the others.
await build({
  entryPoints: {
    cli: 'src/cli/main.ts',
    index: 'src/index.ts',
    monitorWorker: 'src/monitor/worker/main.ts',
    monitorModule: 'src/monitor/worker/moduleThread.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
});

await buildPage();
