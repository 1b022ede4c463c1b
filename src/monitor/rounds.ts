/** The stall detector needs a look at the clock this often. */
const IDLE_MS = 50;
/** A timer that is due this soon after an idle round takes that round's place. */
const SLACK_MS = 5;
/** However much arrives, rounds are this far apart. */
const LEAST_GAP_MS = 4;

export interface Rounds {
  start(): void;
  /** These three do nothing unless it has been started. */
  runNow: () => void;
  runSoon: () => void;
  /** Returns whether it was running. */
  stop(): boolean;
}

/** Runs `round` when there is something to do. It returns the time by which it must run again. */
export function createRounds(round: (now: number) => number): Rounds {
  let timer: NodeJS.Timeout | undefined;
  let ranAt = -Infinity;

  function runAt(at: number): void {
    clearTimeout(timer);
    timer = setTimeout(
      run,
      Math.max(1, Math.ceil(Math.max(at, ranAt + LEAST_GAP_MS) - performance.now())),
    );
  }

  function run(): void {
    ranAt = performance.now();
    const dueAt = round(ranAt);
    runAt(dueAt < ranAt + IDLE_MS + SLACK_MS ? dueAt : ranAt + IDLE_MS);
  }

  return {
    start: run,
    runNow() {
      if (timer) run();
    },
    runSoon() {
      if (!timer) return;
      if (performance.now() - ranAt >= LEAST_GAP_MS) run();
      else runAt(ranAt);
    },
    stop() {
      const wasRunning = timer !== undefined;
      clearTimeout(timer);
      timer = undefined;
      return wasRunning;
    },
  };
}
