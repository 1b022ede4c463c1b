/** The controller looks at the clock every 50 ms; twice that means it was not running. */
const STALL_MS = 100;
/** How long after waking a message may still come from the backlog. */
const BACKLOG_MS = 100;

export interface StallDetector {
  /** Call it first in every callback. Returns the length of a stall that ends now, or 0. */
  look(now: number): number;
  /** When the stall began, while its backlog may still be arriving. */
  backlogSince(now: number): number | undefined;
  last(): { from: number; until: number };
}

/** Notices that the process was frozen or its event loop blocked. DDS hands over a backlog as if new. */
export function createStallDetector(start: number): StallDetector {
  let lastLook = start;
  let stalledAt = start;
  let backlogUntil = -Infinity;

  return {
    look(now) {
      const gap = now - lastLook;
      if (gap > STALL_MS) {
        if (lastLook >= backlogUntil) stalledAt = lastLook;
        backlogUntil = now + BACKLOG_MS;
      }
      lastLook = now;
      return gap > STALL_MS ? gap : 0;
    },
    last: () => ({ from: stalledAt, until: backlogUntil - BACKLOG_MS }),
    backlogSince: (now) => (now < backlogUntil ? stalledAt : undefined),
  };
}
