import { seconds, type Finding } from '../rule.js';

const PAUSE_MS = 300;
/** A clock that ticks rarely has paused only when so many of its ticks are missing. */
const MISSED_TICKS = 3;

/** Finds that a simulator's clock, having run, stands still. `simTime` is in milliseconds, and 0 until heard. */
export function watchForPause(simTime: () => number): (now: number) => Finding | undefined {
  let last = { time: 0, at: 0, step: Infinity };
  return (now) => {
    const time = simTime();
    if (time !== last.time) {
      const hasAdvanced = last.time > 0 && time > last.time;
      last = {
        time,
        at: now,
        step: hasAdvanced ? Math.min(time - last.time, now - last.at) : Infinity,
      };
    }
    const stillFor = now - last.at;
    if (stillFor < Math.max(PAUSE_MS, MISSED_TICKS * last.step)) return undefined;
    return {
      kind: 'paused',
      text: `the simulator is paused (/clock has stood for ${seconds(stillFor)})`,
    };
  };
}
