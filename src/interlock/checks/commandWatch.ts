import type { Facts } from '../../../machines/safetyMachine.js';
import { isZero, type Velocity } from '../velocity.js';

/** Nav2's slowest source sends at 10 Hz. */
const SILENT_MS = 250;
/** The smoother repeats an old command for a second, and then ramps down. */
const REPLAY_MS = 1300;

export interface CommandWatch {
  hear(command: Velocity | undefined, now: number): void;
  /** Motion that begins after `newGoalAt` is that goal's, and need not settle. */
  activity(now: number, newGoalAt?: number): Facts['command'];
}

/** Whether Nav2 is still asking for motion, whatever the gate does with it. */
export function createCommandWatch(settings: { settle_time: number }): CommandWatch {
  let lastMotionAt = -Infinity;
  let motionBeganAt = -Infinity;
  let isLastNonZero = false;

  const isMoving = (now: number): boolean => isLastNonZero && now - lastMotionAt < SILENT_MS;

  return {
    hear(command, now) {
      if (!isMoving(now)) motionBeganAt = now;
      isLastNonZero = !command || !isZero(command);
      if (isLastNonZero) lastMotionAt = now;
    },
    activity(now, newGoalAt = Infinity) {
      if (motionBeganAt >= newGoalAt || now - newGoalAt >= REPLAY_MS) return 'settled';
      const quietFor = now - lastMotionAt;
      if (settings.settle_time > 0 && quietFor >= settings.settle_time * 1000) return 'settled';
      return isMoving(now) ? 'moving' : 'idle';
    },
  };
}
