import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import type { RosNode } from '../ros/rosNode.js';

/**
 * Whether another replica is likely to be running, before DDS has had time to tell. On this host that
 * is known: each replica holds an abstract socket, which the kernel frees however it dies. For other
 * hosts the hint is a name or a priority such as a standby would have.
 */
export function expectsReplicas(
  node: RosNode,
  { priority, enforce }: { priority: number; enforce: boolean },
): boolean {
  const robot = `${Number(process.env.ROS_DOMAIN_ID ?? 0)}${node.namespace}`;
  // The kernel allows 107 characters.
  const prefix = `safety-controller:${robot.slice(-70)}:`;
  let isOnThisHost = false;
  try {
    isOnThisHost = readFileSync('/proc/net/unix', 'latin1').includes(`@${prefix}`);
  } catch {
    // Only a hint is lost: two leaders that meet both stop.
  }
  if (!enforce) return isOnThisHost;
  createServer((socket) => socket.destroy())
    .on('error', () => {})
    .listen(`\0${prefix}${randomUUID().slice(0, 8)}`)
    .unref();
  return isOnThisHost || priority < 0 || node.name !== 'safety_controller';
}
