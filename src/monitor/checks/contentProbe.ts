import { messageOf } from '../../config/userError.js';
import type { CheckOf } from '../config/index.js';
import {
  certainError,
  HEALTHY,
  isFaulty,
  warning,
  withoutReaction,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import type { Sample, Senses, Source } from './senses.js';
import { createImpliedLimit, deafness, limitOf, silence } from './silence.js';

type Thinning = 'timeout' | 'if_silent' | 'hold' | 'every' | 'max_rate';

/** For a check that has none of these keys. */
export const EACH_MESSAGE = { if_silent: 'stale', hold: 0, every: 1 } as const;

/**
 * What the checks on a message's content share: thinning, silence and the hold time. `judge` gives
 * the reading for one decoded message; whatever it throws is a fault.
 */
export function createContentProbe(
  config: Source & Pick<CheckOf<'expression'>, Thinning>,
  senses: Senses,
  judge: (message: unknown, at: number) => Reading,
): Probe {
  const { topic, every } = config;
  const leastGap = 1000 / (config.max_rate ?? Infinity);
  const isEventTopic = config.if_silent === 'ok';
  const implied = config.timeout === undefined && !isEventTopic ? createImpliedLimit() : undefined;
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
        certainError('cannot_judge', `a message on ${topic} cannot be judged: ${messageOf(cause)}`),
      );
    }
    faultySince = isFaulty(latest) ? (faultySince ?? now) : undefined;
    if (faultySince === undefined) isTrusted = true;
    if (config.hold === 0 && latest.isCertain) unread = latest;
  }

  const feed = senses.watch(config, (sample) => {
    heardAt = sample.at;
    implied?.hear(sample.takenAt);
    if (count++ % every === 0) consider(sample, sample.takenAt);
  });

  return {
    patience: (config.timeout ?? 0) * 1000,
    read(now) {
      if (deferred) consider(deferred, now);
      const missed = unread;
      unread = undefined;
      if (missed) return missed;

      const timeout = implied?.of(feed) ?? limitOf(config.timeout);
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
      if (faultySince === undefined) return isFaulty(latest) ? HEALTHY : latest;
      // The hold bridges a dip in a healthy source. It does not make an unhealthy one healthy.
      if (isTrusted) return warning(latest.reason);
      return withoutReaction({ ...latest, level: 'STALE', isCertain: false });
    },
    dueAt() {
      const silentAt = (heardAt ?? Infinity) + limitOf(config.timeout);
      const heldAt = (faultySince ?? Infinity) + config.hold * 1000;
      return Math.min(silentAt, heldAt, deferred ? judgedAt + leastGap : Infinity);
    },
    acknowledge() {
      if (latest.needsEvidence) [latest, unread, faultySince] = [HEALTHY, undefined, undefined];
    },
    lastMessage: () => judged?.decode(),
    close: () => feed.close(),
  };
}
