import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { findInstalled } from './packages.js';

const ROOT = join(import.meta.dirname, '../..');
const runtime = process.env.SAFETY_CONTROLLER_RUNTIME ?? '';
const WORKSPACE = join(ROOT, 'node_modules/.cache/colcon', basename(runtime));

export const INSTALL = join(WORKSPACE, 'install');

/** Builds this checkout with colcon, on top of the Nav2 that is sourced. */
export default function installPackage(): void {
  const manifest = findInstalled('share/nav2_bringup/package.xml');
  const version = /<version>(.*)</.exec(readFileSync(manifest, 'utf8'))?.[1];
  console.log(`Testing against Nav2 ${version} on ${process.env.ROS_DISTRO}`);
  execFileSync(
    'colcon',
    [
      ...['--log-base', join(WORKSPACE, 'log'), 'build', '--paths', ROOT],
      ...['--build-base', join(WORKSPACE, 'build'), '--install-base', INSTALL],
    ],
    { stdio: 'inherit', env: { ...process.env, SAFETY_CONTROLLER_CACHE: dirname(runtime) } },
  );
}
