import type { RosNode, Timer } from './rosNode.js';

/** Times are on the monotonic clock. */
export interface Alarm {
  ringAt(time: number): void;
  /** The same, unless it is set to ring by then anyway. */
  ringBy(time: number): void;
  clear(): void;
}

/** Node's own wakes the process at the time that it was set for, even if it has been put off since. */
function plainTimer(onRing: () => void): Timer {
  let timeout: NodeJS.Timeout | undefined;
  return {
    start(delayMs) {
      clearTimeout(timeout);
      timeout = setTimeout(onRing, Math.max(1, delayMs));
    },
    stop: () => clearTimeout(timeout),
  };
}

/** A deadline. It may ring up to a millisecond early. */
export function createAlarm(node: Pick<RosNode, 'timer'>, onRing: () => void): Alarm {
  let dueAt = Infinity;
  const timer = (node.timer ?? plainTimer)(() => {
    dueAt = Infinity;
    onRing();
  });

  function ringAt(time: number): void {
    dueAt = time;
    timer.start(Math.max(0, Math.ceil(time - performance.now())));
  }

  return {
    ringAt,
    ringBy(time) {
      if (time < dueAt) ringAt(time);
    },
    clear() {
      if (dueAt < Infinity) timer.stop();
      dueAt = Infinity;
    },
  };
}
