import { messageOf } from '../../config/userError.js';
import { error, inSeconds, late, stale, type Probe, type Reading } from '../engine/probe.js';

/** Starts `measure` every `period` seconds, and gives its latest result. A rejection is a fault. */
export function createPeriodicProbe(
  what: string,
  { period, timeout }: { period: number; timeout: number },
  measure: (now: number) => Promise<Reading>,
): Probe {
  let latest = stale('starting', `${what} has not given a result yet`);
  let startedAt = -Infinity;
  let isRunning = false;

  return {
    patience: timeout * 1000,
    read(now) {
      if (!isRunning && now - startedAt >= period * 1000) {
        [isRunning, startedAt] = [true, now];
        void measure(now)
          .catch((cause: unknown) => error('job_failed', messageOf(cause)))
          .then((reading) => ([isRunning, latest] = [false, reading]));
      }
      // Whoever does the work may have the same deadline, but the verdict does not depend on that.
      if (!isRunning || now - startedAt <= timeout * 1000) return latest;
      const reason = `${what} did not finish within ${inSeconds(timeout * 1000)}`;
      return late(error('took_too_long', reason, inSeconds(now - startedAt)));
    },
    dueAt: () => startedAt + 1000 * (isRunning ? timeout : period),
  };
}
