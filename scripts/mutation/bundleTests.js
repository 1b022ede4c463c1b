// Bundles test/interlock, with the code that Stryker has prepared, into one file for Mocha.
import { readdirSync } from 'node:fs';
import { build } from 'esbuild';

const FOLDER = './test/interlock';
const tests = readdirSync(FOLDER).filter((name) => name.endsWith('.test.ts'));

await build({
  stdin: {
    contents: tests.map((name) => `import '${FOLDER}/${name}';`).join('\n'),
    resolveDir: '.',
  },
  alias: { vitest: './scripts/mutation/vitestOnMocha.js' },
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  outfile: 'tests.mjs',
  logLevel: 'warning',
});
