const WINDOW_MS = 3000;
const WINDOW_SAMPLES = 3;

/** Given the sender's stamp and our monotonic time, how long the message was under way. */
export type DelayEstimator = (sentAt: number, now: number) => number;

/**
 * Tells a late message from a fresh one without trusting the sender's clock. The gap between
 * sending and arrival is the clocks' offset plus the delay; its recent minimum stands for the offset.
 *
 * Until a window of messages shows otherwise the clocks are taken to agree (`assumedOffset`), so that
 * an old latched message is old. A delay that holds steady for two windows looks like an offset.
 */
export function createDelayEstimator(assumedOffset: number): DelayEstimator {
  let offset = assumedOffset;
  let lastSentAt = -Infinity;
  let window: { start: number; samples: number; smallestGap: number } | undefined;

  return (sentAt, now) => {
    const gap = now - sentAt;
    if (sentAt < lastSentAt) {
      // No queue reorders one sender's messages: its clock was set back.
      offset = gap;
      window = undefined;
    }
    lastSentAt = sentAt;

    window ??= { start: now, samples: 0, smallestGap: gap };
    window.samples++;
    window.smallestGap = Math.min(window.smallestGap, gap);
    if (window.samples >= WINDOW_SAMPLES && now - window.start >= WINDOW_MS) {
      offset = window.smallestGap;
      window = undefined;
    }
    offset = Math.min(offset, gap);
    return gap - offset;
  };
}
