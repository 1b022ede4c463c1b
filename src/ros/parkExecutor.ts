import { blockFor } from './blockFor.js';

const PARK_MS = 5;

/**
 * Call it before stopping one of rclnodejs's executors, which would otherwise finish its wait first.
 * The woken thread gets time to go to sleep on its hand-over: a stop that arrives just as it does so
 * is lost, and blocks the process for good.
 */
export function parkExecutor(wake: () => void): void {
  wake();
  blockFor(PARK_MS);
}
