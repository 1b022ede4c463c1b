import { createAlarm } from '../ros/alarm.js';
import type { RosNode } from '../ros/rosNode.js';

/** A timer that is later than this shows that we were not running ourselves. */
const OWN_STALL_MS = 20;
/** After that the answer may be waiting in our queue, or its sender may have been paused with us. */
const GRACE_MS = 60;

export interface Watchdog {
  /** An earlier deadline stands. */
  expectWithin(durationMs: number): void;
  clear(): void;
  isOverdue(): boolean;
}

/** Tells when an answer is overdue, and does not blame another process for a stall of this one. */
export function createWatchdog(
  node: Pick<RosNode, 'timer'>,
  onChange: (isOverdue: boolean) => void,
): Watchdog {
  const alarm = createAlarm(node, expire);
  let dueAt = Infinity;
  let isOverdue = false;

  function arm(durationMs: number): void {
    dueAt = performance.now() + durationMs;
    alarm.ringAt(dueAt);
  }

  function expire(): void {
    if (performance.now() - dueAt > OWN_STALL_MS) return arm(GRACE_MS);
    isOverdue = true;
    onChange(true);
  }

  return {
    isOverdue: () => isOverdue,

    expectWithin(durationMs) {
      if (performance.now() + durationMs < dueAt) arm(durationMs);
    },

    clear() {
      alarm.clear();
      dueAt = Infinity;
      if (!isOverdue) return;
      isOverdue = false;
      onChange(false);
    },
  };
}
