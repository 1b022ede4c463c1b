import { rmSync } from 'node:fs';
import { build } from 'esbuild';
import { writeLicences } from './writeLicences.js';

const OUT = 'dist/page';

/** Bundles the inspector's page with its libraries, so that it works offline. */
export async function buildPage() {
  rmSync(OUT, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: ['main.tsx', 'style.css', 'index.html', 'icon.svg'].map(
      (name) => `src/tools/inspector/page/${name}`,
    ),
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: OUT,
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    metafile: true,
  });
  writeLicences(metafile, `${OUT}/licences.txt`);
}
