import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** A file of the sourced ROS 2, such as `share/nav2_bringup/package.xml`. */
export function findInstalled(path: string): string {
  const file = (process.env.AMENT_PREFIX_PATH ?? '')
    .split(':')
    .map((prefix) => join(prefix, path))
    .find((each) => existsSync(each));
  if (file) return file;
  throw new Error(`${path} is not in AMENT_PREFIX_PATH. Source Nav2, and run this again.`);
}
