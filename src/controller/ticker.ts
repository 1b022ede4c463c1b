import { createAlarm } from '../ros/alarm.js';
import type { RosNode } from '../ros/rosNode.js';

export const TICK_MS = 50;
const JITTER_MS = 4;

export interface Ticker {
  /** Tells it of a message. While those come at its own rate, each brings the tick with it. */
  keepStepWith(now: number): void;
  stop(): void;
}

/**
 * Calls `onTick` at 20 Hz. Waking up costs more than the work that is then done, so the tick shares
 * the wake-up of Nav2's command, or of the leader's beat, and never makes a command wait.
 */
export function createTicker(node: Pick<RosNode, 'timer'>, onTick: () => void): Ticker {
  const alarm = createAlarm(node, tick);
  let dueAt = performance.now() + TICK_MS;
  let heardAt = -Infinity;
  let isInStep = false;
  let isStopped = false;

  function tick(): void {
    const now = performance.now();
    const isOnTime = !isInStep && now - dueAt < JITTER_MS;
    dueAt = (isOnTime ? dueAt : now) + TICK_MS;
    alarm.ringAt(isInStep ? dueAt + JITTER_MS : dueAt);
    isInStep = false;
    onTick();
  }

  alarm.ringAt(dueAt);
  return {
    keepStepWith(now) {
      const gap = now - heardAt;
      heardAt = now;
      if (isStopped || Math.abs(gap - TICK_MS) > JITTER_MS) return;
      isInStep = true;
      alarm.ringAt(now);
    },
    stop() {
      isStopped = true;
      alarm.clear();
    },
  };
}
