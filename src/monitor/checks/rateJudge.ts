import type { CheckOf } from '../config/index.js';
import { error, HEALTHY, stale, warning, type Reading } from '../engine/probe.js';
import { createRateMeter } from './rateMeter.js';

/** How far ordinary jitter, or one lost message, can put a topic behind its schedule. */
const JITTER = { periods: 1.5, leastMs: 100 };
/** A publisher that sleeps for a period after its work runs slow by about this share. */
const DRIFT = 0.02;
/** Real robots' messages stall for half a second, and then come in a burst or are lost. */
const STALL_MS = 1000;

export interface RateJudge {
  /** Milliseconds over which the rate is measured. */
  window: number;
  /** Milliseconds of silence that are a fault, unless the check has a `timeout`. */
  silence: number;
  add(at: number): void;
  skip(from: number, to: number): void;
  read(now: number): Reading;
  /** In Hz. */
  rate(now: number): number | undefined;
}

/**
 * With little margin, a topic at exactly its rate measures too slow in every other window. But
 * jitter does not add up and slowness does, so a low rate counts once the topic has fallen behind.
 * One stall lowers the rate for a whole window, so with no `window` given it must last longer than that.
 */
export function createRateJudge(config: CheckOf<'topic'>, nominal: number): RateJudge {
  const { topic, margin, tolerance = Infinity } = config;
  const period = 1000 / nominal;
  const window = config.window ? config.window * 1000 : Math.max(2000, 3 * period);
  const meter = createRateMeter(window);
  const least = nominal * (1 - margin);
  const allowedGap = period / (1 - Math.max(margin, DRIFT));
  const jitter = Math.max(JITTER.periods * period, JITTER.leastMs);
  const allowedLag = jitter - margin * window;
  const allowedError = tolerance + jitter / 3 / window;
  const stall = Math.max(STALL_MS, 3 * period);
  const mustLast = config.window ? 0 : window + stall;
  /** It drains while the rate is good, so that one good reading does not start it anew. */
  let slow = { for: 0, until: Infinity };
  let lag = 0;
  let heardAt: number | undefined;
  let heardBefore: { at: number; lag: number } | undefined;

  const lagAt = (now: number): number => Math.max(0, lag + now - (heardAt ?? now) - allowedGap);

  return {
    window,
    silence: config.window ? Math.max(window, 2 * period) : stall,
    rate: (now) => meter.rate(now),

    add(at) {
      meter.add(at);
      if (heardAt !== undefined && heardAt < at) heardBefore = { at: heardAt, lag };
      [lag, heardAt] = [lagAt(at), at];
    },

    skip(from, to) {
      meter.skip(from, to);
      slow.until = to;
      if (heardAt === undefined) return;
      if (heardAt > from && heardBefore) [heardAt, lag] = [heardBefore.at, heardBefore.lag];
      heardAt = Math.min(heardAt, from) + to - from;
    },

    read(now) {
      const rate = meter.rate(now);
      if (rate === undefined) {
        if (meter.count(now) > Math.max(2, window / period)) return HEALTHY;
        return stale('starting', `the rate of ${topic} is still being measured`);
      }
      const isBehind = Math.max(lag, lagAt(now)) > allowedLag;
      if (rate >= least && isBehind) lag = 0;
      const isSlow = rate < least && isBehind;
      const change = Math.max(0, now - slow.until) * (Number(isSlow) - Number(rate >= least));
      slow = { for: Math.min(Math.max(0, slow.for + change), 2 * mustLast), until: now };
      const isTooSlow = isSlow && slow.for >= mustLast;
      if (!isTooSlow && Math.abs(rate / nominal - 1) <= allowedError) return HEALTHY;
      const measured = `${rate.toFixed(2)} Hz`;
      const reason = `${topic} runs at ${measured}`;
      return isTooSlow
        ? error('low_rate', `${reason} (least ${least.toFixed(2)} Hz)`, measured)
        : warning(`${reason} (nominal ${nominal} Hz)`);
    },
  };
}
