import type { Margin } from './result.js';

/** From milliseconds. */
export const toSeconds = (time: number): number => Math.round(time) / 1000;

/** Keeps the worst of one quantity. */
export interface Worst {
  note(value: number, now: number): void;
  /** Nothing, if no value was noted. A limit of 0 is none. */
  against(limit: number | undefined): Margin[];
}

/** Values are in seconds, or for a rate in Hz. */
export function createWorst(of: Margin['of']): Worst {
  const sign = of === 'rate' ? -1 : 1;
  let worst: { value: number; at: number } | undefined;
  return {
    note(value, now) {
      if (!worst || sign * value > sign * worst.value) worst = { value, at: now };
    },
    against: (limit) =>
      worst
        ? [
            {
              of,
              worst: toSeconds(worst.value * 1000),
              limit: limit || null,
              at: toSeconds(worst.at),
            },
          ]
        : [],
  };
}

/** The longest silence of any source, from its first message to the end. */
export interface Gaps {
  hear(now: number, source?: string): void;
  against(limit: number | undefined, end: number): Margin[];
}

export function createGaps(mostSources = 1): Gaps {
  const heardAt = new Map<string | undefined, number>();
  const longest = createWorst('gap');
  const noteGap = (since: number, now: number): void => longest.note((now - since) / 1000, since);
  return {
    hear(now, source) {
      const since = heardAt.get(source);
      if (since !== undefined) noteGap(since, now);
      if (since !== undefined || heardAt.size < mostSources) heardAt.set(source, now);
    },
    against(limit, end) {
      for (const since of heardAt.values()) noteGap(since, end);
      return longest.against(limit);
    },
  };
}
