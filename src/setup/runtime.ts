import { existsSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { UserError } from '../config/userError.js';

/** A ROS 2 and the rclnodejs built for it, as chosen by runtime/environment.sh. */
export interface Runtime {
  type: 'wheels' | 'sourced';
  distro: string;
  /** Its folder in the cache, which need not exist yet. */
  folder: string;
  /** The folder of the rclnodejs package. */
  rclnodejs: string;
  /** A file that tells the launcher that the runtime can be used. */
  readyMark: string;
  /** The package's own `runtime` folder: the pins and the interface definitions. */
  sources: string;
}

/** How much of a runtime is wanted. The demo needs no Python bindings, and fewer interfaces. */
export type Scope = 'demo' | 'everything';

/** The runtime that the launcher chose for this process. */
export function chosenRuntime(): Runtime {
  const { SAFETY_CONTROLLER_RUNTIME: folder, SAFETY_CONTROLLER_BIN: launcher } = process.env;
  const [, type, distro] = /^(wheels|sourced)-(.*)-\d+$/.exec(basename(folder ?? '')) ?? [];
  if (!folder || !launcher || distro === undefined) {
    throw new UserError('start this through bin/safety-controller, which finds the ROS runtime.');
  }
  return {
    type: type === 'wheels' ? 'wheels' : 'sourced',
    distro,
    folder,
    rclnodejs: join(folder, 'node/node_modules/rclnodejs'),
    readyMark: join(folder, 'ready'),
    sources: join(dirname(launcher), '../runtime'),
  };
}

/** The install prefixes of the ROS 2 itself, overlays first, without the interfaces built here. */
export function rosPrefixes({ type, folder }: Runtime): string[] {
  const sourced = (process.env.AMENT_PREFIX_PATH ?? '').split(delimiter);
  return [
    ...sourced.filter((prefix) => existsSync(prefix) && !prefix.startsWith(`${folder}/`)),
    ...(type === 'wheels' ? [join(folder, 'ros')] : []),
  ];
}

const ENTER =
  'root=$0; . "$root/runtime/environment.sh"; enter_runtime; add_build_paths; exec "$@"';

/** The arguments for `sh` that run a command in the runtime's environment, as far as it is built. */
export const inRuntime = ({ sources }: Runtime, command: string[]): string[] => [
  '-c',
  ENTER,
  dirname(sources),
  ...command,
];
