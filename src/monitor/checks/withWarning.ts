import { isFaulty, warning, type Probe } from '../engine/probe.js';

/** One check with two levels. `stricter` is the same probe with the limits under `warn`. */
export function withWarning(probe: Probe, stricter: Probe): Probe {
  return {
    ...probe,
    read(now) {
      const [reading, early] = [probe.read(now), stricter.read(now)];
      return reading.level === 'OK' && isFaulty(early) ? warning(early.reason) : reading;
    },
    skip(from, to) {
      probe.skip?.(from, to);
      stricter.skip?.(from, to);
    },
    acknowledge() {
      probe.acknowledge?.();
      stricter.acknowledge?.();
    },
    close() {
      probe.close?.();
      stricter.close?.();
    },
  };
}
