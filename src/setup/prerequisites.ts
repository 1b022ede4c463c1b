import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../config/userError.js';
import { namesIn } from './files.js';
import type { Runtime } from './runtime.js';

const WHEEL_PYTHONS = ['3.14', '3.13', '3.12', '3.11', '3.10'];
const BEFORE_HUMBLE = ['dashing', 'eloquent', 'foxy', 'galactic'];
const OR_SOURCE = 'Install ROS 2 (Humble or later) and source its setup.bash';

const succeeds = (program: string, ...args: string[]): boolean =>
  spawnSync(program, args, { stdio: 'ignore' }).status === 0;

/** Throws, naming the Debian and Ubuntu package, if a program cannot be started. */
export function requireProgram(program: string, debianPackage: string): void {
  if (!succeeds(program, '--version')) {
    throw new UserError(
      `set-up needs ${program}. Install it (Debian, Ubuntu: sudo apt install ${debianPackage}).`,
    );
  }
}

/** A Python that the wheels exist for and that can make a virtual environment. */
export function findPython(): string {
  const supported = `import sys; assert '%d.%d' % sys.version_info[:2] in ${JSON.stringify(WHEEL_PYTHONS)}`;
  const candidates = ['3', ...WHEEL_PYTHONS].map((version) => `python${version}`);
  const python = candidates.find((name) => succeeds(name, '-c', `${supported}; import ensurepip`));
  if (python) return python;
  throw new UserError(
    `the ROS 2 wheels need Python ${WHEEL_PYTHONS.at(-1)} to ${WHEEL_PYTHONS[0]} with its venv module. ` +
      'Install it (Debian, Ubuntu: sudo apt install python3 python3-venv), or source a ROS 2.',
  );
}

function checkWheels({ distro, sources }: Runtime): void {
  const distros = namesIn(join(sources, 'wheels'))
    .map((file) => file.replace('.txt', ''))
    .filter((name) => name !== 'build');
  if (!distros.includes(distro)) {
    throw new UserError(
      `SAFETY_CONTROLLER_DISTRO is "${distro}", but there are wheels only of ${distros.join(' and ')}. ` +
        'For another distro, install it and source its setup.bash.',
    );
  }
  if (process.arch !== 'x64') {
    throw new UserError(`the ROS 2 wheels are for x86-64, not ${process.arch}. ${OR_SOURCE}.`);
  }
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  const [major = 0, minor = 0] = (header.glibcVersionRuntime ?? '').split('.').map(Number);
  if (major * 1000 + minor < 2028) {
    throw new UserError(`the ROS 2 wheels need glibc 2.28 or later. ${OR_SOURCE}.`);
  }
}

function checkSourced({ distro }: Runtime): void {
  if (distro === 'unknown') {
    throw new UserError(
      "AMENT_PREFIX_PATH holds a ROS 2, but ROS_DISTRO is not set. Source that ROS 2's setup.bash.",
    );
  }
  if (BEFORE_HUMBLE.includes(distro)) {
    throw new UserError(`ROS 2 ${distro} is too old. ${OR_SOURCE}, or start a shell with none.`);
  }
}

/** Throws, saying what to install, if this machine cannot build the runtime. */
export function checkPrerequisites(runtime: Runtime): void {
  if (process.platform !== 'linux') {
    throw new UserError(`this runs on Linux, not ${process.platform}. Use a container or WSL 2.`);
  }
  if (/[:;]/.test(runtime.folder)) {
    throw new UserError(
      `no search path can hold ${runtime.folder}. Set SAFETY_CONTROLLER_CACHE to a folder without ":" or ";".`,
    );
  }
  if (runtime.type === 'wheels') checkWheels(runtime);
  else checkSourced(runtime);
  if (existsSync(runtime.readyMark)) return;
  requireProgram(process.env.CXX?.split(' ')[0] ?? 'g++', 'build-essential');
}
