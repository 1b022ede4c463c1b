import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const OUT = 'dist/page';

/** Bundles the inspector's page with its libraries, so that it works offline. */
export async function buildPage() {
  rmSync(OUT, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: ['main.tsx', 'style.css', 'index.html', 'icon.svg'].map(
      (name) => `src/inspector/page/${name}`,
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

  const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const packages = new Set(
    bundled.flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const notices = [];
  for (const folder of packages) {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (licence) notices.push(`${folder}\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`);
  }
  writeFileSync(`${OUT}/licences.txt`, notices.join('\n\n'));
}
