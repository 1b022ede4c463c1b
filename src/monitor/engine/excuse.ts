/** A time, lasting until now, in which healthy sources cannot be heard. */
export interface Blackout {
  /** The monitor's own stall, with the backlog after it, or a simulator's pause. */
  type: 'stall' | 'pause';
  since: number;
}

/** Decides whether a blackout explains why a source is late. */
export interface Excuse {
  /** Call it once for each reading. Returns the kind of blackout that excuses it, if one does. */
  judge(isLate: boolean, blackout: Blackout | undefined, now: number): Blackout['type'] | undefined;
}

/**
 * A source gets back the time that a blackout took, and never more than `patience`. Once it is late
 * it earns no more, so that blackouts that follow one another cannot hide its death.
 */
export function createExcuse(patience: number): Excuse {
  let type: Blackout['type'] | undefined;
  let credit = 0;
  let endedAt = -Infinity;
  let judgedAt = -Infinity;
  let wasLate = false;

  return {
    judge(isLate, blackout, now) {
      if (blackout) {
        const length = now - Math.max(blackout.since, endedAt);
        if (!wasLate) credit = Math.min(patience, credit + length);
        [type, endedAt] = [blackout.type, now];
      } else if (wasLate) {
        credit = Math.max(0, credit - (now - judgedAt));
      } else if (now - endedAt > patience) {
        credit = 0;
      }
      [wasLate, judgedAt] = [isLate, now];
      return isLate && credit > 0 ? type : undefined;
    },
  };
}
