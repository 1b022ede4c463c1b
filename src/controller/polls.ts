import { TICK_MS } from './ticker.js';

/** Work that is repeated but never urgent, such as a look at the graph. */
export interface Poll {
  /** In milliseconds; Infinity rests it. */
  period: () => number;
  tasks: () => readonly (() => void)[];
}

export interface Polls {
  /** Call it on each tick. While `isSteady`, no period has changed. */
  run(isSteady: boolean, now: number): void;
  makeAllDue(): void;
}

/** Runs a poll's tasks together, so that their answers share a wake-up. `beforeEach` lets what is urgent go first. */
export function createPolls(polls: readonly Poll[], beforeEach: () => void): Polls {
  const progress = polls.map((poll) => ({ poll, ranAt: -Infinity, period: 0 }));
  return {
    run(isSteady, now) {
      for (const each of progress) {
        if (!isSteady) each.period = each.poll.period();
        if (now + TICK_MS / 2 - each.ranAt < each.period) continue;
        each.ranAt = now;
        for (const task of each.poll.tasks()) {
          beforeEach();
          task();
        }
        each.period = each.poll.period();
      }
    },
    makeAllDue() {
      for (const each of progress) each.ranAt = -Infinity;
    },
  };
}
