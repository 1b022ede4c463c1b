import { blockFor } from '../ros/blockFor.js';
import type { Timer } from './alarm.js';

/** The controller's two needs that are finer than Node's timers, which count whole milliseconds. */
export interface Pace {
  exactlyAt: Timer;
  /** Leaves the core to others for a moment. */
  stepAside(): void;
}

/** A timer can be this late, so the rest of a wait is spent turning the event loop. */
const TIMER_ERROR_MS = 2;
/** Enough for the middleware and a base driver to read a message. */
const ASIDE_MS = 0.2;

export const REAL_PACE: Pace = {
  exactlyAt(time, callback) {
    let turn: NodeJS.Immediate | undefined;
    function look(): void {
      if (performance.now() >= time) callback();
      else turn = setImmediate(look);
    }
    const timer = setTimeout(
      look,
      Math.max(1, Math.ceil(time - performance.now()) - TIMER_ERROR_MS),
    );
    return () => {
      clearTimeout(timer);
      clearImmediate(turn);
    };
  },

  stepAside: () => blockFor(ASIDE_MS),
};
