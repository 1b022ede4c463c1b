import type { CheckOf } from '../config/index.js';
import { certainError, HEALTHY, inSeconds, stale, type Probe } from '../engine/probe.js';
import type { Watchdog } from '../library/watchdog.js';

const STOPPED = { level: 'OK', reason: 'not running' } as const;

export function createWatchdogProbe(config: CheckOf<'watchdog'>, watchdog: Watchdog): Probe {
  const timeout = config.timeout * 1000;
  const expired = certainError(`${config.name} was not fed within ${inSeconds(timeout)}; reset it`);
  let whileStopped = config.autostart ? stale(`${config.name} has not been fed yet`) : STOPPED;
  return {
    patience: timeout,
    read(now) {
      const state = watchdog.state(now);
      if (state === 'stopped') return whileStopped;
      whileStopped = STOPPED;
      return state === 'running' ? HEALTHY : expired;
    },
  };
}
