/** Timers that all end together, so that none fires into a node that has been closed. */
export interface Timers {
  every(periodMs: number, action: () => void): void;
  /** Never resolves after `stop`. */
  sleep(durationMs: number): Promise<void>;
  stop(): void;
}

export function createTimers(): Timers {
  const intervals: NodeJS.Timeout[] = [];
  let isStopped = false;
  return {
    every: (periodMs, action) => void intervals.push(setInterval(action, periodMs)),
    sleep: (durationMs) =>
      new Promise((resolve) => setTimeout(() => isStopped || resolve(), durationMs)),
    stop() {
      isStopped = true;
      intervals.forEach(clearInterval);
    },
  };
}
