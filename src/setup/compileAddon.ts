import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

const KILTED = 2505;

export interface Addon {
  /** The folder whose node_modules has rclnodejs. */
  project: string;
  sources: string[];
  libraries: string[];
  output: string;
}

/** rclnodejs's number for a distro: the year and month of its release. */
export function distroNumber(project: string, distro: string): number {
  const script = join(project, 'node_modules/rclnodejs/scripts/ros_distro.cjs');
  const env = { ...process.env, ROS_DISTRO: distro };
  return parseInt(execFileSync(process.execPath, [script], { env, encoding: 'utf8' }));
}

/**
 * The command that compiles an addon. Most of a file's cost is in the headers that all share, so
 * they are compiled as one. The addons use only Node-API and libuv, and so load in any Node.js.
 */
export function compileAddon(addon: Addon, rosVersion: number): string[] {
  const modules = join(addon.project, 'node_modules');
  const includes = [
    join(process.execPath, '../../include/node'),
    join(modules, 'node-addon-api'),
    ...['', 'src', 'third_party/ref-napi/src'].map((name) => join(modules, 'rclnodejs', name)),
  ];
  return [
    ...['sh', '-c', 'exec ${CXX:-g++} $CPPFLAGS $CXXFLAGS $LDFLAGS "$@"', 'c++'],
    rosVersion > KILTED ? '-std=c++20' : '-std=c++17',
    // The time goes in the middleware, so more optimising would only slow the set-up.
    ...['-O1', '-shared', '-fPIC', '-pthread', '-fno-rtti', '-fvisibility=hidden'],
    ...['-fstack-protector-strong', '-U_FORTIFY_SOURCE', '-D_FORTIFY_SOURCE=2'],
    ...['-D_FILE_OFFSET_BITS=64', '-DOS_LINUX', `-DROS_VERSION=${rosVersion}`],
    ...includes.map((folder) => `-I${folder}`),
    ...addon.sources.flatMap((file) => ['-include', file]),
    ...['-x', 'c++', '/dev/null', '-o', addon.output],
    ...addon.libraries.map((name) => `-l${name}`),
  ];
}
