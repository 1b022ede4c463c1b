import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesUnder, fingerprint, namesIn, remove } from './files.js';
import { requireProgram } from './prerequisites.js';
import { rosPrefixes, type Runtime, type Scope } from './runtime.js';
import { succeeds, type Run, type Step } from './step.js';

const PYTHON_HEADERS =
  'import numpy, os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")';
const NOT_IN_THE_DEMO = ['example_interfaces'];
/** Marks a package whose Python bindings were left for a later set-up. */
const DEMO_MARK = 'for-the-demo';

async function buildPackage(runtime: Runtime, scope: Scope, name: string, run: Run): Promise<void> {
  if (runtime.type === 'sourced') {
    requireProgram('cmake', 'cmake');
    requireProgram('make', 'build-essential');
  }
  const scratch = join(runtime.folder, 'scratch', name);
  const [build, staged] = [join(scratch, 'build'), join(scratch, name)];
  const prefix = join(runtime.folder, 'interfaces', name);
  remove(scratch);
  remove(prefix);
  const withPython = scope !== 'demo' && (await succeeds(run(['python3', '-c', PYTHON_HEADERS])));
  await run([
    ...['sh', '-c', 'exec cmake -DPython3_EXECUTABLE="$(command -v python3)" "$@"', 'cmake'],
    ...['-S', join(runtime.sources, 'interfaces', name), '-B', build, '-Wno-dev'],
    // The wheels have no rclcpp, so nothing could use the C++ half.
    ...(runtime.type === 'wheels' ? ['-GNinja', '-DWITHOUT_CPP=ON'] : []),
    ...[`-DCMAKE_INSTALL_PREFIX=${staged}`, '-DBUILD_TESTING=OFF'],
    ...(withPython ? [] : ['-DCMAKE_DISABLE_FIND_PACKAGE_rosidl_generator_py=ON']),
  ]);
  await run(['sh', '-c', 'exec cmake --build "$0" --target install -j "$(nproc)"', build]);
  if (scope === 'demo') writeFileSync(join(staged, DEMO_MARK), '');
  // The launcher puts whatever is in this folder on the search paths, so it arrives whole.
  mkdirSync(join(runtime.folder, 'interfaces'), { recursive: true });
  renameSync(staged, prefix);
  remove(scratch);
}

/** Builds each package of runtime/interfaces that the ROS 2 does not have. */
export function interfaceSteps(runtime: Runtime, scope: Scope): Step[] {
  const definitions = join(runtime.sources, 'interfaces');
  const isInstalled = (name: string): boolean =>
    rosPrefixes(runtime).some((prefix) =>
      existsSync(join(prefix, 'share/ament_index/resource_index/rosidl_interfaces', name)),
    );
  const isBuilt = (prefix: string): boolean =>
    existsSync(prefix) && (scope === 'demo' || !existsSync(join(prefix, DEMO_MARK)));
  return namesIn(definitions)
    .filter((name) => scope !== 'demo' || !NOT_IN_THE_DEMO.includes(name))
    .filter((name) => existsSync(join(definitions, name, 'package.xml')) && !isInstalled(name))
    .map((name) => ({
      id: `interfaces-${name}`,
      name,
      inputs: fingerprint(filesUnder(join(definitions, name)).sort()),
      isIntact: () => isBuilt(join(runtime.folder, 'interfaces', name)),
      build: (run) => buildPackage(runtime, scope, name, run),
    }));
}
