import type { CheckOf } from '../config/index.js';
import { error, HEALTHY, inSeconds, late, stale, warning, type Probe } from '../engine/probe.js';
import type { Senses } from './senses.js';
import { silence } from './silence.js';

/** Counts the leases that pass with no beat. Any beat resets the count. */
export function createHeartbeatProbe(config: CheckOf<'heartbeat'>, senses: Senses): Probe {
  const { topic, max_missed } = config;
  let heardAt: number | undefined;
  let missed = 0;
  const feed = senses.watch(config, ({ at }) => (heardAt = at));

  const lease = (): number =>
    config.lease
      ? config.lease * 1000
      : Math.min(...feed.publishers().flatMap((it) => [it.deadline, it.lease]));

  return {
    patience: (config.lease ?? 1) * 1000 * max_missed,
    read(now) {
      const unheard = silence(topic, feed, heardAt, Infinity, now);
      if (unheard) return unheard;

      const length = lease();
      if (length === Infinity) {
        return error(
          'cannot_judge',
          `the sender of ${topic} offers no deadline or lease, so set "lease"`,
        );
      }
      missed = Math.floor((now - (heardAt ?? now)) / length);
      if (missed === 0) return HEALTHY;
      const reason = `${topic} has missed ${missed} of ${max_missed} leases of ${inSeconds(length)}`;
      if (missed < max_missed) return warning(reason);
      return late(stale('silent', reason, inSeconds(now - (heardAt ?? now))));
    },
    dueAt: () => (heardAt ?? Infinity) + lease() * max_missed,
    values: () => ({ missed: String(missed) }),
    close: () => feed.close(),
  };
}
