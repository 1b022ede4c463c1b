import { linearSpeed, type Velocity } from '../interlock/velocity.js';
import type { Speed } from '../formats/telemetry.js';

const CURRENT_MS = 1000;

export interface Speedometer {
  note(velocity: Velocity, now: number): void;
  read(now: number): Speed | null;
}

/** The latest velocity on one topic, for display. */
export function createSpeedometer(): Speedometer {
  let latest: Velocity | undefined;
  let heardAt = -Infinity;
  return {
    note(velocity, now) {
      latest = velocity;
      heardAt = now;
    },
    read: (now) =>
      latest && now - heardAt < CURRENT_MS
        ? { linear: linearSpeed(latest) * (latest[0] < 0 ? -1 : 1), angular: latest[5] }
        : null,
  };
}
