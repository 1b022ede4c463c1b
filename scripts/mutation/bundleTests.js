// Bundles test/interlock, with the code that Stryker has prepared, into one file for Mocha.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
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

// Stryker counts coverage in every run, which is slow. Only the first run needs it.
const COUNTER = 'function cover() {';
const bundle = readFileSync('tests.mjs', 'utf8');
writeFileSync('tests.mjs', bundle.replaceAll(COUNTER, `${COUNTER} if (ns.activeMutant) return;`));
