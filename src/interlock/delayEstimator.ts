const WINDOW_MS = 3000;
const WINDOW_SAMPLES = 3;
const BREAK_MS = 1100;
/** A message that seems to come this much faster than any before shows a clock that was set forward. */
const STEP_MS = 100;

/**
 * How long a message was under way, given the sender's stamp and our monotonic time. `earliest` is
 * how old it could be if its stamp turns out to be no guide.
 */
export type DelayEstimator = (sentAt: number, now: number, earliest: number) => number;

/**
 * Tells a late message from a fresh one without trusting the sender's clock. The gap between
 * sending and arrival is the clocks' offset plus the delay; its recent minimum stands for the offset.
 *
 * Until a window of messages shows otherwise the clocks are taken to agree (`assumedOffset`), so that
 * an old latched message is old. A delay that holds steady for two windows looks like an offset.
 *
 * Commands are not `isOneStream`: they come in bursts and from several senders, so there a falling
 * stamp is a late message, and only an unbroken window moves the offset up.
 */
export function createDelayEstimator(assumedOffset: number, isOneStream = true): DelayEstimator {
  let offset = assumedOffset;
  let lastSentAt = -Infinity;
  let lastArrival = -Infinity;
  let window: { start: number; samples: number; smallestGap: number } | undefined;

  return (sentAt, now, earliest) => {
    const gap = now - sentAt;
    // No queue reorders one sender's messages, so a falling stamp is a clock that was set back.
    if ((isOneStream && sentAt < lastSentAt) || gap < offset - STEP_MS) {
      offset = earliest - sentAt;
      window = undefined;
    }
    if (!isOneStream && Math.abs(now - lastArrival) > BREAK_MS) window = undefined;
    lastSentAt = sentAt;
    lastArrival = now;
    // What waited behind a stall of ours says nothing about the clocks.
    if (earliest < now) return Math.max(0, gap - offset);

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
