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
  let tickedAt = performance.now();
  /** How far the ticks have fallen behind their rate. */
  let lag = 0;
  let heardAt = -Infinity;
  let isInStep = false;
  let isStopped = false;

  function nextGap(): number {
    if (!isInStep) return TICK_MS - Math.min(lag, JITTER_MS);
    // Messages that are a little slow are made up for by a tick in between.
    return lag < TICK_MS ? TICK_MS + JITTER_MS : TICK_MS / 2;
  }

  function tick(): void {
    const now = performance.now();
    lag = Math.min(Math.max(0, lag + now - tickedAt - TICK_MS), TICK_MS);
    tickedAt = now;
    alarm.ringAt(now + nextGap());
    isInStep = false;
    onTick();
  }

  alarm.ringAt(tickedAt + TICK_MS);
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
