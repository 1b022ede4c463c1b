import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesUnder, namesIn, remove } from './files.js';
import { findPython } from './prerequisites.js';
import type { Runtime } from './runtime.js';
import type { Step } from './step.js';

/** The wheels' CMake files name folders of their build machine, and libraries that they bundle. */
function correctCmakeFiles(prefix: string, sitePackages: string): void {
  const bundled = (library: string): string | undefined =>
    namesIn(sitePackages)
      .filter((name) => /^ros_.*\.libs$/.test(name))
      .flatMap((name) => filesUnder(join(sitePackages, name)))
      .find((file) => file.includes(`/${library}-`));

  const files = [join(prefix, 'share'), join(prefix, 'lib/cmake')]
    .filter(existsSync)
    .flatMap(filesUnder);
  for (const file of files.filter((name) => name.endsWith('.cmake'))) {
    const text = readFileSync(file, 'utf8');
    const corrected = text
      .replace(/^\s*find_(package|dependency)\(OpenSSL\b.*$/gm, '')
      .replace(/OpenSSL::(SSL|Crypto)/g, '')
      .replace(/\/opt\/python\/[^;"]+/g, () => join(prefix, 'include'))
      .replace(/\/usr\/lib64\/(lib\w+)\.so/g, (path, library: string) => bundled(library) ?? path);
    if (corrected !== text) writeFileSync(file, corrected);
  }
}

/** pip's options for the wheels that scripts/download.sh has fetched, if it has. */
function downloadedWheels(): string[] {
  const downloads = process.env.SAFETY_CONTROLLER_DOWNLOADS;
  if (!downloads || !existsSync(join(downloads, 'wheels'))) return [];
  return ['--no-index', '--find-links', join(downloads, 'wheels')];
}

/** Installs ROS 2 from the pinned wheels into a virtual environment, which is then its prefix. */
export function wheelsStep({ folder, distro, readyMark, sources }: Runtime): Step {
  const prefix = join(folder, 'ros');
  const install = (pins: string): string[] => [
    ...[join(prefix, 'bin/python3'), '-m', 'pip', 'install', '--require-hashes', '--no-deps'],
    ...['--no-build-isolation', '--no-compile', '-r', join(sources, 'wheels', `${pins}.txt`)],
    ...downloadedWheels(),
  ];
  return {
    id: 'wheels',
    name: `ROS 2 ${distro} from pinned wheels`,
    inputs: '',
    // The link dangles once the Python that made the environment has been removed.
    isIntact: () => existsSync(join(prefix, 'bin/python3')),
    async build(run) {
      remove(readyMark);
      remove(prefix);
      await run([findPython(), '-m', 'venv', prefix]);
      await run(install('build'));
      await run(install(distro));
      const python = namesIn(join(prefix, 'lib')).find((name) => name.startsWith('python3'));
      const sitePackages = join(prefix, 'lib', String(python), 'site-packages');
      // It starts every Python twice, only to set a library path that the launcher has set.
      remove(join(sitePackages, 'ros_wheels_bootstrapper.pth'));
      correctCmakeFiles(prefix, sitePackages);
    },
  };
}
