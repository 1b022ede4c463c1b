import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** Whether the types of a package can be used. Just trying one makes rclnodejs search, noisily. */
export const hasInterfaces = (packageName: string, file = ''): boolean =>
  existsSync(join(process.env.SAFETY_CONTROLLER_RCLNODEJS ?? '', 'generated', packageName, file));
