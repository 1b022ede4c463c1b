import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';

const here = import.meta.dirname;
const runtime = process.env.SAFETY_CONTROLLER_RUNTIME ?? '';
const requirements = join(here, 'requirements.txt');

const OPTIONS = [
  ...['BUILD_TOOLS', 'EXAMPLES', 'GROOT_INTERFACE', 'SQLITE_LOGGING'].map(
    (x) => `-DBTCPP_${x}=OFF`,
  ),
  ...['-DBUILD_TESTING=OFF', '-DCMAKE_DISABLE_FIND_PACKAGE_ament_cmake=ON'],
  // Unoptimised and in two pieces, it compiles in half a minute.
  ...['-DCMAKE_BUILD_TYPE=None', '-DCMAKE_UNITY_BUILD=ON', '-DCMAKE_UNITY_BUILD_BATCH_SIZE=20'],
  // Fast DDS crashes if it is handed the library's own copy of TinyXML-2.
  '-DCMAKE_SHARED_LINKER_FLAGS=-Wl,--exclude-libs,ALL',
];

async function run(program: string, ...args: string[]): Promise<void> {
  await promisify(execFile)(program, args).catch((error: Error & { stdout: string }) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
}

/** Builds the pinned BehaviorTree.CPP once per machine, beside the runtime, and returns its prefix. */
async function pinnedLibrary(): Promise<string> {
  const hash = createHash('sha256').update(readFileSync(requirements)).update(OPTIONS.join());
  const prefix = join(dirname(runtime), `behaviortree-${hash.digest('hex').slice(0, 10)}`);
  if (existsSync(prefix)) return prefix;

  const scratch = mkdtempSync(`${prefix}-`);
  const [build, staged] = [join(scratch, 'build'), join(scratch, 'prefix')];
  try {
    await run('python3', '-m', 'pip', 'download', '--no-deps', '-r', requirements, '-d', scratch);
    await run('sh', '-c', 'tar -xf "$0"/*.tar.gz -C "$0" --strip-components=1', scratch);
    const source = join(scratch, 'BehaviorTree.CPP');
    await run('cmake', '-S', source, '-B', build, `-DCMAKE_INSTALL_PREFIX=${staged}`, ...OPTIONS);
    await run('cmake', '--build', build, '--target', 'install', '-j2');
    if (!existsSync(prefix)) renameSync(staged, prefix);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return prefix;
}

const isLibrarySourced = (process.env.AMENT_PREFIX_PATH ?? '')
  .split(':')
  .some((prefix) => ['', '_v3'].some((v) => existsSync(`${prefix}/share/behaviortree_cpp${v}`)));

/** Compiles the plugin and the program that ticks its nodes, and returns that program's command. */
export async function buildTickTree(): Promise<[string, string]> {
  const library = isLibrarySourced ? '' : await pinnedLibrary();
  const cache = join(here, '../../../node_modules/.cache/tick_tree');
  const build = join(cache, basename(runtime) + basename(library));
  await run('cmake', '-S', here, '-B', build, '-Wno-dev', `-DCMAKE_PREFIX_PATH=${library}`);
  await run('cmake', '--build', build, '-j2');
  return [join(build, 'tick_tree'), join(build, 'plugin/libnav2_safety_controller_bt_node.so')];
}
