export interface RateMeter {
  add(at: number): void;
  /** In Hz. Undefined until a whole window has been seen. */
  rate(now: number): number | undefined;
  /** Arrivals within the window. */
  count(now: number): number;
  /** Cuts this time out, with whatever came in it. */
  skip(from: number, to: number): void;
}

/** Measures arrivals over a sliding window of milliseconds. */
export function createRateMeter(window: number): RateMeter {
  let arrivals: number[] = [];
  /** The last arrival before the window. Measuring from it keeps whole gaps, so nothing flickers. */
  let anchor: number | undefined;

  function count(now: number): number {
    while ((arrivals[0] ?? Infinity) <= now - window) anchor = arrivals.shift();
    return arrivals.length;
  }

  return {
    add(at) {
      arrivals.push(at);
    },
    count,
    rate(now) {
      const gaps = count(now);
      if (anchor === undefined) return undefined;
      // The rate if a message came right now: it falls as a silence grows.
      const atBest = (gaps + 1) / (now - anchor);
      const last = arrivals.at(-1);
      return 1000 * (last === undefined ? atBest : Math.min(atBest, gaps / (last - anchor)));
    },
    skip(from, to) {
      arrivals = arrivals.filter((at) => at <= from).map((at) => at + to - from);
      if (anchor !== undefined) anchor += to - from;
    },
  };
}
