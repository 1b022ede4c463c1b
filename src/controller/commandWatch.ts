import type { Facts } from '../../machines/safetyMachine.js';
import type { Command } from '../ros/twistCodec.js';
import { isZero } from '../interlock/velocity.js';

/** Nav2's slowest source sends at 10 Hz. */
const SILENT_MS = 250;

export interface CommandWatch {
  hear(command: Command | undefined, now: number): void;
  activity(now: number): Facts['command'];
}

/** Whether Nav2 is still asking for motion, whatever the gate does with it. */
export function createCommandWatch(settings: { settle_time: number }): CommandWatch {
  let lastMotionAt = -Infinity;
  let isMoving = false;

  return {
    hear(command, now) {
      isMoving = !command || !isZero(command.velocity);
      if (isMoving) lastMotionAt = now;
    },
    activity(now) {
      const quietFor = now - lastMotionAt;
      if (settings.settle_time > 0 && quietFor >= settings.settle_time * 1000) return 'settled';
      return isMoving && quietFor < SILENT_MS ? 'moving' : 'idle';
    },
  };
}
