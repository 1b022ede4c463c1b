/** A timer may fire a little early, and must not have to be set again for that. */
const EARLY_MS = 2;

export interface Metronome {
  dueAt(): number;
  /** True once in each period. */
  isDue(now: number): boolean;
}

/** It is due at multiples of the period, so the rate does not drift, and those of one process share their wake-ups. */
export function createMetronome(period: number): Metronome {
  let dueAt = -Infinity;
  return {
    dueAt: () => dueAt,
    isDue(now) {
      if (now + EARLY_MS < dueAt) return false;
      dueAt = (Math.floor((now + EARLY_MS) / period) + 1) * period;
      return true;
    },
  };
}
