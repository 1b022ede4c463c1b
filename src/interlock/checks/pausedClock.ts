import { seconds, type Finding } from '../rule.js';

const PAUSE_MS = 300;
/** A clock that ticks rarely has paused only when so many of its ticks are missing. */
const MISSED_TICKS = 3;
/** A sensor's age limit can run out before that. Then a late tick is enough to suspect a pause. */
const LATE_TICKS = 1.5;

export interface PauseWatch {
  /** Call it first: it looks at the clock. */
  finding: (now: number) => Finding | undefined;
  /** The last time that the clock stood, and the last that it seemed to. */
  spells(): { from: number; until: number }[];
}

/** Finds that a simulator's clock, having run, stands still. `simTime` is in milliseconds, and 0 until heard. */
export function watchForPause(simTime: () => number): PauseWatch {
  let tick = { time: 0, at: 0, step: Infinity };
  let pause = { from: -Infinity, until: -Infinity };
  let suspected = pause;

  return {
    spells: () => [pause, suspected],
    finding(now) {
      const time = simTime();
      if (time !== tick.time) {
        const hasAdvanced = tick.time > 0 && time > tick.time;
        const step = hasAdvanced ? Math.min(time - tick.time, now - tick.at) : Infinity;
        tick = { time, at: now, step };
      }
      const stillFor = now - tick.at;
      if (stillFor >= LATE_TICKS * tick.step) suspected = { from: tick.at, until: now };
      if (stillFor < Math.max(PAUSE_MS, MISSED_TICKS * tick.step)) return undefined;
      pause = suspected;
      return {
        kind: 'paused',
        text: `the simulator is paused (/clock has stood for ${seconds(stillFor)})`,
      };
    },
  };
}
