import { createWatchdog, type WatchdogState } from './watchdog.js';

export interface WatchdogTimerOptions {
  timeoutMs: number;
  /** Called once for each expiry. */
  onExpire: () => void;
}

/** A timer that expires unless it is fed. Only `reset` ends an expiry. */
export interface WatchdogTimer {
  readonly state: WatchdogState;
  /** Does nothing unless it is stopped. */
  start(): void;
  /** A feed that comes late does not count, even if the event loop was too busy to notice. */
  feed(): void;
  stop(): void;
  /** Clears an expiry and runs from now. */
  reset(): void;
}

/** Makes a stopped watchdog timer on the monotonic clock. */
export function createWatchdogTimer({ timeoutMs, onExpire }: WatchdogTimerOptions): WatchdogTimer {
  if (!(timeoutMs > 0 && timeoutMs < 2 ** 31)) {
    throw new RangeError(`timeoutMs must be above 0 and below 2^31, not ${timeoutMs}`);
  }
  const watchdog = createWatchdog(timeoutMs);
  let timer: NodeJS.Timeout | undefined;
  let hasTold = false;

  function look(): void {
    const now = performance.now();
    const state = watchdog.state(now);
    clearTimeout(timer);
    if (state === 'running') timer = setTimeout(look, watchdog.expiresAt() - now);
    const isNews = state === 'expired' && !hasTold;
    hasTold = state === 'expired';
    if (isNews) onExpire();
  }

  const command = (name: 'start' | 'feed' | 'stop' | 'reset') => () => {
    look();
    watchdog[name](performance.now());
    look();
  };

  return {
    get state() {
      return watchdog.state(performance.now());
    },
    start: command('start'),
    feed: command('feed'),
    stop: command('stop'),
    reset: command('reset'),
  };
}
