import { TICK_MS } from './ticker.js';

/** Work that is repeated but never urgent, such as a look at the graph. */
export interface Poll {
  /** In milliseconds; Infinity rests it. */
  period: () => number;
  tasks: () => readonly (() => void)[];
}

export interface Polls {
  /** Call it on each tick. */
  run(now: number): void;
  makeAllDue(): void;
}

/** Runs a poll's tasks together, so that their answers share a wake-up. `beforeEach` lets what is urgent go first. */
export function createPolls(polls: readonly Poll[], beforeEach: () => void): Polls {
  const progress = polls.map((poll) => ({ poll, ranAt: -Infinity }));
  return {
    run(now) {
      for (const each of progress) {
        if (now + TICK_MS / 2 - each.ranAt < each.poll.period()) continue;
        each.ranAt = now;
        for (const task of each.poll.tasks()) {
          beforeEach();
          task();
        }
      }
    },
    makeAllDue() {
      for (const each of progress) each.ranAt = -Infinity;
    },
  };
}
