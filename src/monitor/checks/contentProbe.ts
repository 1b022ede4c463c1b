import { messageOf } from '../../config/userError.js';
import type { CheckOf } from '../config/index.js';
import {
  certainError,
  HEALTHY,
  isFaulty,
  stale,
  warning,
  withoutReaction,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import type { Sample, Senses } from './senses.js';
import { deafness, limitOf, silence } from './silence.js';

/**
 * What the checks on a message's content share: thinning, silence and the hold time. `judge` gives
 * the reading for one decoded message; whatever it throws is a fault.
 */
export function createContentProbe(
  config: CheckOf<'expression' | 'statistic'>,
  senses: Senses,
  judge: (message: unknown, at: number) => Reading,
): Probe {
  const { topic, every } = config;
  const timeout = limitOf(config.timeout);
  const leastGap = 1000 / (config.max_rate ?? Infinity);
  const isEventTopic = config.if_silent === 'ok';
  /** Reactions to an event are for that event, not for being unable to tell. */
  const asSideFault = (fault: Reading): Reading => (isEventTopic ? withoutReaction(fault) : fault);
  let count = 0;
  let heardAt: number | undefined;
  let judged: Sample | undefined;
  /** Thinned out for now, but judged when its turn comes, so that a last message is never lost. */
  let deferred: Sample | undefined;
  let judgedAt = -Infinity;
  let latest = HEALTHY;
  /** A fault that a later message has ended before anybody read it. */
  let unread: Reading | undefined;
  let faultySince: number | undefined;
  let isTrusted = false;

  function consider(sample: Sample, now: number): void {
    deferred = now - judgedAt < leastGap ? sample : undefined;
    if (deferred) return;
    [judged, judgedAt] = [sample, now];
    try {
      latest = judge(sample.decode(), now);
    } catch (cause) {
      latest = asSideFault(
        certainError(`a message on ${topic} cannot be judged: ${messageOf(cause)}`),
      );
    }
    faultySince = isFaulty(latest) ? (faultySince ?? now) : undefined;
    if (faultySince === undefined) isTrusted = true;
    if (config.hold === 0 && latest.isCertain) unread = latest;
  }

  const feed = senses.watch(config, (sample) => {
    heardAt = sample.at;
    if (count++ % every === 0) consider(sample, sample.takenAt);
  });

  return {
    patience: config.timeout ? timeout : 0,
    read(now) {
      if (deferred) consider(deferred, now);
      const missed = unread;
      unread = undefined;
      if (missed) return missed;

      const silent = silence(topic, feed, heardAt, timeout, now);
      const heldUntil = Math.min(now, (heardAt ?? now) + timeout);
      const hasHeld = heldUntil - (faultySince ?? Infinity) >= config.hold * 1000;
      // A source that falls silent does not take its fault with it.
      if (hasHeld && (!silent || isEventTopic)) return latest;
      if (silent) {
        const unknown = isEventTopic ? deafness(topic, feed) : silent;
        if (!hasHeld && timeout < Infinity) faultySince = undefined;
        isTrusted = !unknown;
        return unknown ? asSideFault(unknown) : HEALTHY;
      }
      if (faultySince === undefined) return HEALTHY;
      // The hold bridges a dip in a healthy source. It does not make an unhealthy one healthy.
      return isTrusted ? warning(latest.reason) : withoutReaction(stale(latest.reason));
    },
    lastMessage: () => judged?.decode(),
    close: () => feed.close(),
  };
}
