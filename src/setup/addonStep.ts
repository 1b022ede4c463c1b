import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { emptyFolder, namesIn, remove } from './files.js';
import { inRuntime, type Runtime } from './runtime.js';
import type { Run, Step } from './step.js';

/** Without these, node-gyp downloads the headers, which a robot may not be able to. */
function localHeaders(): string[] {
  const prefix = dirname(dirname(process.execPath));
  return existsSync(join(prefix, 'include/node/node_api.h')) ? [`--nodedir=${prefix}`] : [];
}

/** Compiles the addon in `folder` with the node-gyp that `project` has installed. */
export const nodeGypCommand = (project: string, folder: string): string[] => [
  ...[process.execPath, join(project, 'node_modules/node-gyp/bin/node-gyp.js'), 'rebuild'],
  ...[`--directory=${folder}`, `--jobs=${availableParallelism()}`, ...localHeaders()],
];

/**
 * Its build file takes the ROS prefix from `which ros2`, which the wheels lack and an isolated
 * install puts elsewhere, and passes absolute paths through make, which splits them at spaces.
 * The compiler gets every ROS path from its environment instead.
 */
function dropPathLookups(rclnodejs: string): void {
  const file = join(rclnodejs, 'binding.gyp');
  const gyp = readFileSync(file, 'utf8')
    .replace(/"<!.*scripts\/config\.cjs.*"/g, '"."')
    .replace(/"<!.*node-addon-api.*"/, '"../node-addon-api"');
  writeFileSync(file, gyp);
}

const ADDON = 'node_modules/rclnodejs/build/Release/rclnodejs.node';

const loadCommand = (project: string): string[] => [
  process.execPath,
  '-e',
  'require(process.argv[1])',
  join(project, ADDON),
];

async function compileIn(project: string, sources: string, run: Run): Promise<void> {
  const rclnodejs = join(project, 'node_modules/rclnodejs');
  emptyFolder(project);
  cpSync(join(sources, 'rclnodejs'), project, { recursive: true });
  await run([
    ...['npm', 'ci', '--prefix', project, '--global=false', '--dry-run=false'],
    ...['--ignore-scripts', '--no-audit', '--no-fund'],
  ]);
  // It would prefer these on any Ubuntu, though they fit only that Ubuntu's own ROS 2 packages.
  remove(join(rclnodejs, 'prebuilds'));
  dropPathLookups(rclnodejs);
  await run(nodeGypCommand(project, rclnodejs));
  await run(loadCommand(project));

  const release = dirname(join(project, ADDON));
  for (const name of namesIn(release)) if (name !== basename(ADDON)) remove(join(release, name));
  // Where it finds these, rclnodejs does not generate every message at its first start.
  const generated = join(rclnodejs, 'generated');
  mkdirSync(generated);
  cpSync(join(rclnodejs, 'rosidl_gen/generator.json'), join(generated, 'generator.json'));
  writeFileSync(join(generated, 'package.json'), '{ "type": "commonjs" }\n');
}

/** Installs the pinned rclnodejs and compiles its addon against the runtime's ROS 2. */
export function addonStep(runtime: Runtime): Step {
  const [project, scratch] = [join(runtime.folder, 'node'), join(runtime.folder, 'scratch')];
  return {
    id: 'addon',
    title: 'Compiling rclnodejs',
    inputs: '',
    isIntact: () => spawnSync('sh', inRuntime(runtime, loadCommand(project))).status === 0,
    async build(run) {
      // The old one may fail only in this shell, so it stays until the new one has loaded.
      await compileIn(scratch, runtime.sources, run);
      remove(runtime.readyMark);
      remove(project);
      renameSync(scratch, project);
    },
  };
}
