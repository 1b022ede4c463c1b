import type { Senses } from '../checks/senses.js';

/** Its beat is 20 Hz. */
const CONTROLLER_TIMEOUT_MS = 1000;

/** Tells whether the controller has navigation stopped on purpose. A silent controller has not. */
export function followController(watch: Senses['watch']): Senses['navigation'] {
  let state: unknown;
  let isSafe = false;
  let heardAt = -Infinity;
  const dataOf = (message: unknown): unknown => (message as { data: unknown }).data;

  watch({ topic: 'safety_controller/state' }, (sample) => (state = dataOf(sample.decode())));
  watch({ topic: 'safety_controller/safe_to_navigate' }, (sample) => {
    isSafe = dataOf(sample.decode()) === true;
    heardAt = sample.takenAt;
  });

  return (now) => {
    if (now - heardAt > CONTROLLER_TIMEOUT_MS) return 'unknown';
    return isSafe || state === 'ACTIVE' ? 'active' : 'stopped';
  };
}
