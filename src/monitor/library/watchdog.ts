export type WatchdogState = 'stopped' | 'running' | 'expired';

/** A watchdog as a pure value; times are milliseconds. Only `reset` ends an expiry. */
export interface Watchdog {
  state(now: number): WatchdogState;
  /** While it is running. */
  expiresAt(): number;
  /** Does nothing unless it is stopped, so that starting again and again is no way to feed it. */
  start(now: number): void;
  feed(now: number): void;
  stop(now: number): void;
  /** Clears an expiry and runs from now. */
  reset(now: number): void;
  /** Does not count the time between these two, in which no feed could be heard. */
  postpone(from: number, to: number): void;
}

export function createWatchdog(timeout: number): Watchdog {
  let current: WatchdogState = 'stopped';
  let fedAt = 0;

  function state(now: number): WatchdogState {
    if (current === 'running' && now - fedAt >= timeout) current = 'expired';
    return current;
  }

  function reset(now: number): void {
    current = 'running';
    fedAt = now;
  }

  return {
    state,
    reset,
    expiresAt: () => fedAt + timeout,
    start(now) {
      if (current === 'stopped') reset(now);
    },
    feed(now) {
      if (state(now) === 'running') fedAt = Math.max(fedAt, now);
    },
    stop(now) {
      if (state(now) === 'running') current = 'stopped';
    },
    postpone(from, to) {
      if (state(from) === 'running') fedAt = Math.min(fedAt + to - from, to);
    },
  };
}
