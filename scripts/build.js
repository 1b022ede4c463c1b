import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { buildPage } from './buildPage.js';
import { writeLicences } from './writeLicences.js';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// Each command is a chunk of its own, so that `run` loads nothing of the others.
const { metafile } = await build({
  entryPoints: {
    cli: 'src/cli/main.ts',
    index: 'src/index.ts',
    monitorWorker: 'src/monitor/worker/main.ts',
    monitorModule: 'src/monitor/worker/moduleThread.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  external: Object.keys(dependencies),
  platform: 'node',
  format: 'esm',
  target: 'node20',
  alias: {
    // RxJS is bundled, as only the few operators in use: loading its 200 files slows every start.
    rxjs: './node_modules/rxjs/dist/esm/index.js',
    // @mcap/core is bundled for the sake of this.
    '@foxglove/crc': './src/formats/nativeCrc.ts',
  },
  metafile: true,
});
writeLicences(metafile, 'dist/licences.txt');

await buildPage();
