import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

/** Writes the licence of each library that a build has bundled. */
export function writeLicences(metafile, file) {
  const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const packages = new Set(
    bundled.flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const notices = [];
  for (const folder of packages) {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (licence) notices.push(`${folder}\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`);
  }
  writeFileSync(file, notices.join('\n\n'));
}
