import { isPaused, isUp, type Navigation } from '../engine/navigation.js';
import { howItEnds, type Reading } from '../engine/probe.js';

/**
 * A server that is down in a stop is no fault: only the controller can bring it up, and does that
 * only if the heartbeats rise. One that a start has left down is not the controller's.
 */
export interface PauseExcuse {
  /** Call it for each reading. */
  excuses(isDown: boolean, navigation: Navigation): boolean;
  /** Says how the fault ends, once a stop no longer ends it. */
  explain(fault: Reading): Reading;
  acknowledge(): void;
}

export function createPauseExcuse(): PauseExcuse {
  let wasExcused = false;
  let wasLeftDown = false;
  return {
    excuses(isDown, navigation) {
      wasLeftDown = isDown && (wasLeftDown || (wasExcused && isUp(navigation)));
      const isExcused = isDown && !wasLeftDown && isPaused(navigation);
      wasExcused = isDown && (wasExcused || isExcused);
      return isExcused;
    },
    explain: (fault) =>
      wasLeftDown ? { ...fault, reason: fault.reason + howItEnds('it is up') } : fault,
    acknowledge() {
      wasExcused = wasLeftDown = false;
    },
  };
}
