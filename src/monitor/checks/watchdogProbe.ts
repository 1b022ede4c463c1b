import type { CheckOf } from '../config/index.js';
import {
  certainError,
  HEALTHY,
  inSeconds,
  late,
  stale,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import type { Watchdog } from '../library/watchdog.js';

const STOPPED: Reading = { level: 'OK', reason: 'not running' };

export function createWatchdogProbe(config: CheckOf<'watchdog'>, watchdog: Watchdog): Probe {
  const { name } = config;
  const timeout = config.timeout * 1000;
  const unfed = `${name} was not fed within ${inSeconds(timeout)}`;
  const expired = { ...certainError('watchdog_expired', `${unfed}; reset it`), isLasting: true };
  let whileStopped = config.autostart
    ? stale('never_heard', `${name} has not been fed yet`)
    : STOPPED;
  /** The deadline as it was before a blackout moved it. */
  let moved: { from: number; to: number } | undefined;

  return {
    patience: timeout,
    read(now) {
      const state = watchdog.state(now);
      if (state === 'stopped') return whileStopped;
      whileStopped = STOPPED;
      if (state === 'expired') return expired;
      const isOverdue = moved?.to === watchdog.expiresAt() && now >= moved.from;
      return isOverdue ? late(stale('watchdog_expired', unfed)) : HEALTHY;
    },
    dueAt: () => watchdog.expiresAt(),
    // An expiry needs a reset, so feeds that could not be heard must not cause one.
    skip(from, to) {
      const deadline = moved?.to === watchdog.expiresAt() ? moved.from : watchdog.expiresAt();
      watchdog.postpone(from, to);
      moved = { from: deadline, to: watchdog.expiresAt() };
    },
  };
}
