/** A gap between polls that is longer than this means that the whole process may have been frozen. */
const STALL_MS = 100;
const LONGEST_CATCH_UP_MS = 250;

export interface ArrivalClock {
  /**
   * Call it before each poll. `earliest` is the time from which whatever waits now may date, and
   * `isCatchingUp` says that this is older than usual.
   */
  poll(now: number): { earliest: number; isCatchingUp: boolean };
}

/**
 * A message that waits in a queue came after the poll before. After a freeze the middleware's own
 * threads have a backlog too, so for a while everything is dated to the start of the freeze.
 */
export function createArrivalClock(startedAt: number): ArrivalClock {
  let polledAt = startedAt;
  let earliest = startedAt;
  let caughtUpAt = -Infinity;

  return {
    poll(now) {
      const gap = now - polledAt;
      if (polledAt >= caughtUpAt) earliest = polledAt;
      if (gap > STALL_MS) caughtUpAt = now + Math.min(gap / 2, LONGEST_CATCH_UP_MS);
      const isCatchingUp = polledAt < caughtUpAt;
      polledAt = now;
      return { earliest, isCatchingUp };
    },
  };
}
