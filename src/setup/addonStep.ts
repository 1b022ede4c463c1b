import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compileAddon, distroNumber } from './compileAddon.js';
import { emptyFolder, namesIn, remove } from './files.js';
import { inRuntime, type Runtime } from './runtime.js';
import { succeeds, type Run, type Step } from './step.js';

const RCLNODEJS = 'node_modules/rclnodejs';
const ADDON = `${RCLNODEJS}/build/Release/rclnodejs.node`;

// These three are as in rclnodejs's binding.gyp.
const HUMBLE = 2205;
const AFTER_HUMBLE = ['rcl_event_handle_bindings.cpp', 'rcl_type_description_service_bindings.cpp'];
const LIBRARIES = [
  ...['rcl', 'rcl_action', 'rcl_lifecycle', 'rcutils', 'rcl_logging_interface'],
  ...['rcl_yaml_param_parser', 'rcpputils', 'rmw', 'rosidl_runtime_c'],
];

const load = (file: string): string[] => [process.execPath, '-e', 'require(process.argv[1])', file];

/** rclnodejs ships an addon for each distro, built on that distro's Ubuntu. */
async function useShipped(project: string, distro: string, run: Run): Promise<boolean> {
  const folder = join(project, RCLNODEJS, 'prebuilds', `linux-${process.arch}`);
  const name = namesIn(folder).find(
    (each) => each.startsWith(`${distro}-`) && each.endsWith('-node-rclnodejs.node'),
  );
  if (!name) return false;
  // A function that this ROS 2 lacks must show now, not at its first call.
  if (!(await succeeds(run(['env', 'LD_BIND_NOW=1', ...load(join(folder, name))])))) return false;
  renameSync(join(folder, name), join(project, ADDON));
  return true;
}

async function compile(project: string, distro: string, run: Run): Promise<void> {
  const rosVersion = distroNumber(project, distro);
  const files = ['src', 'third_party/ref-napi/src'].flatMap((folder) =>
    namesIn(join(project, RCLNODEJS, folder))
      .filter((name) => name.endsWith('.cpp'))
      .filter((name) => rosVersion > HUMBLE || !AFTER_HUMBLE.includes(name))
      .map((name) => join(project, RCLNODEJS, folder, name)),
  );
  // One file has the include guard of its own header, which the main file includes. So that is last.
  const main = join(project, RCLNODEJS, 'src/addon.cpp');
  const sources = [...files.filter((file) => file !== main), main];
  const output = join(project, ADDON);
  await run(compileAddon({ project, sources, libraries: LIBRARIES, output }, rosVersion));
  await run(load(output));
}

async function installIn(project: string, { sources, distro }: Runtime, run: Run): Promise<void> {
  const rclnodejs = join(project, RCLNODEJS);
  emptyFolder(project);
  cpSync(join(sources, 'rclnodejs'), project, { recursive: true });
  await run([
    ...['npm', 'ci', '--prefix', project, '--global=false', '--dry-run=false'],
    ...['--ignore-scripts', '--no-audit', '--no-fund'],
  ]);
  mkdirSync(dirname(join(project, ADDON)), { recursive: true });
  if (!(await useShipped(project, distro, run))) await compile(project, distro, run);
  // Or rclnodejs would choose among them again at each start, by the name of the Ubuntu alone.
  remove(join(rclnodejs, 'prebuilds'));

  // Where it finds these, rclnodejs does not generate every message at its first start.
  const generated = join(rclnodejs, 'generated');
  mkdirSync(generated);
  cpSync(join(rclnodejs, 'rosidl_gen/generator.json'), join(generated, 'generator.json'));
  writeFileSync(join(generated, 'package.json'), '{ "type": "commonjs" }\n');
}

/** Installs the pinned rclnodejs, with an addon that loads on the runtime's ROS 2. */
export function addonStep(runtime: Runtime): Step {
  const project = join(runtime.folder, 'node');
  const scratch = join(runtime.folder, 'scratch/node');
  return {
    id: 'addon',
    name: 'rclnodejs',
    inputs: '',
    isIntact: () => spawnSync('sh', inRuntime(runtime, load(join(project, ADDON)))).status === 0,
    async build(run) {
      // The old one may fail only in this shell, so it stays until the new one has loaded.
      await installIn(scratch, runtime, run);
      remove(runtime.readyMark);
      remove(project);
      renameSync(scratch, project);
    },
  };
}
