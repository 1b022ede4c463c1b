import type { CheckOf } from '../config/index.js';
import { certainError, HEALTHY, inSeconds, type Probe } from '../engine/Probe.js';
import type { Watchdog } from '../library/createWatchdog.js';

const STOPPED = { level: 'OK', reason: 'not running' } as const;

export function createWatchdogProbe(config: CheckOf<'watchdog'>, watchdog: Watchdog): Probe {
  const reason = `${config.name} was not fed within ${inSeconds(config.timeout * 1000)}; reset it`;
  return {
    patience: config.timeout * 1000,
    read: (now) =>
      ({ stopped: STOPPED, running: HEALTHY, expired: certainError(reason) })[watchdog.state(now)],
  };
}
