import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { filesUnder, fingerprint, namesIn, remove } from './files.js';
import { requireProgram } from './prerequisites.js';
import { rosPrefixes, type Runtime } from './runtime.js';
import type { Run, Step } from './step.js';

const PYTHON_HEADERS =
  'import numpy, os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")';

async function buildPackage(runtime: Runtime, name: string, run: Run): Promise<void> {
  if (runtime.type === 'sourced') requireProgram('cmake', 'cmake');
  const scratch = join(runtime.folder, 'scratch');
  const [build, staged] = [join(scratch, 'build'), join(scratch, name)];
  const prefix = join(runtime.folder, 'interfaces', name);
  remove(scratch);
  remove(prefix);
  const withPython = await run(['python3', '-c', PYTHON_HEADERS]).then(
    () => true,
    () => false,
  );
  await run([
    ...['sh', '-c', 'exec cmake -DPython3_EXECUTABLE="$(command -v python3)" "$@"', 'cmake'],
    ...['-S', join(runtime.sources, 'interfaces', name), '-B', build, '-Wno-dev'],
    ...(runtime.type === 'wheels' ? ['-GNinja'] : []),
    ...[`-DCMAKE_INSTALL_PREFIX=${staged}`, '-DBUILD_TESTING=OFF'],
    ...(withPython ? [] : ['-DCMAKE_DISABLE_FIND_PACKAGE_rosidl_generator_py=ON']),
  ]);
  await run(['sh', '-c', 'exec cmake --build "$0" --target install -j "$(nproc)"', build]);
  // The launcher puts whatever is in this folder on the search paths, so it arrives whole.
  mkdirSync(join(runtime.folder, 'interfaces'), { recursive: true });
  renameSync(staged, prefix);
  remove(scratch);
}

/** Builds each package of runtime/interfaces that the ROS 2 does not have. */
export function interfaceSteps(runtime: Runtime): Step[] {
  const definitions = join(runtime.sources, 'interfaces');
  const isInstalled = (name: string): boolean =>
    rosPrefixes(runtime).some((prefix) =>
      existsSync(join(prefix, 'share/ament_index/resource_index/rosidl_interfaces', name)),
    );
  return namesIn(definitions)
    .filter((name) => existsSync(join(definitions, name, 'package.xml')) && !isInstalled(name))
    .map((name) => ({
      id: `interfaces-${name}`,
      title: `Building ${name}`,
      inputs: fingerprint(filesUnder(join(definitions, name)).sort()),
      isIntact: () => existsSync(join(runtime.folder, 'interfaces', name)),
      build: (run) => buildPackage(runtime, name, run),
    }));
}
