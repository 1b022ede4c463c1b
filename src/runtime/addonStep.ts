import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { emptyFolder, namesIn, remove } from './files.js';
import { inRuntime, type Runtime } from './Runtime.js';
import type { Step } from './Step.js';

/** Without these, node-gyp downloads the headers, which a robot may not be able to. */
function localHeaders(): string[] {
  const prefix = dirname(dirname(process.execPath));
  return existsSync(join(prefix, 'include/node/node_api.h')) ? [`--nodedir=${prefix}`] : [];
}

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

/** Installs the pinned rclnodejs and compiles its addon against the runtime's ROS 2. */
export function addonStep(runtime: Runtime): Step {
  const { folder, rclnodejs, sources } = runtime;
  const project = join(folder, 'node');
  const addon = join(rclnodejs, 'build/Release/rclnodejs.node');
  const load = [process.execPath, '-e', 'require(process.argv[1])', addon];
  return {
    id: 'addon',
    title: 'Compiling rclnodejs',
    inputs: '',
    isIntact: () => spawnSync('sh', inRuntime(runtime, load)).status === 0,
    async build(run) {
      remove(runtime.readyMark);
      emptyFolder(project);
      cpSync(join(sources, 'rclnodejs'), project, { recursive: true });
      await run([
        ...['npm', 'ci', '--prefix', project, '--global=false', '--dry-run=false'],
        ...['--ignore-scripts', '--no-audit', '--no-fund'],
      ]);
      // It would prefer these on any Ubuntu, though they fit only that Ubuntu's own ROS 2 packages.
      remove(join(rclnodejs, 'prebuilds'));
      dropPathLookups(rclnodejs);
      await run([
        ...[process.execPath, join(project, 'node_modules/node-gyp/bin/node-gyp.js'), 'rebuild'],
        ...[`--directory=${rclnodejs}`, `--jobs=${availableParallelism()}`, ...localHeaders()],
      ]);
      await run(load);
      for (const name of namesIn(dirname(addon))) {
        if (name !== 'rclnodejs.node') remove(join(dirname(addon), name));
      }
      // Where it finds these, rclnodejs does not generate every message at its first start.
      const generated = join(rclnodejs, 'generated');
      mkdirSync(generated);
      cpSync(join(rclnodejs, 'rosidl_gen/generator.json'), join(generated, 'generator.json'));
      writeFileSync(join(generated, 'package.json'), '{ "type": "commonjs" }\n');
    },
  };
}
