import { createAlarm } from '../ros/alarm.js';
import type { RosNode } from '../ros/rosNode.js';

/** The stall detector needs a look at the clock this often. */
const IDLE_MS = 50;
/** A timer that is due this soon after an idle round takes that round's place. */
const SLACK_MS = 5;
/** However much arrives, rounds are this far apart. */
const LEAST_GAP_MS = 4;

export interface Rounds {
  start(): void;
  /** These three do nothing unless it has been started. */
  runNow: () => void;
  runSoon: () => void;
  /** Returns whether it was running. */
  stop(): boolean;
}

/** Runs `round` when there is something to do. It returns the time by which it must run again. */
export function createRounds(node: Pick<RosNode, 'timer'>, round: (now: number) => number): Rounds {
  const alarm = createAlarm(node, run);
  let isRunning = false;
  let ranAt = -Infinity;

  function runAt(at: number): void {
    alarm.ringAt(Math.max(at, ranAt + LEAST_GAP_MS, performance.now() + 1));
  }

  function run(): void {
    ranAt = performance.now();
    const dueAt = round(ranAt);
    runAt(dueAt < ranAt + IDLE_MS + SLACK_MS ? dueAt : ranAt + IDLE_MS);
  }

  return {
    start() {
      isRunning = true;
      run();
    },
    runNow() {
      if (isRunning) run();
    },
    runSoon() {
      if (!isRunning) return;
      if (performance.now() - ranAt >= LEAST_GAP_MS) run();
      else runAt(ranAt);
    },
    stop() {
      const wasRunning = isRunning;
      isRunning = false;
      alarm.clear();
      return wasRunning;
    },
  };
}
