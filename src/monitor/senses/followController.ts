import { BOOL, STRING } from '../../ros/stdMessages.js';
import type { Sample, Senses } from '../checks/senses.js';

/** Its beat is 20 Hz. */
const CONTROLLER_TIMEOUT_MS = 1000;

/** Tells whether the controller has navigation stopped on purpose. A silent controller has not. */
export function followController(watch: Senses['watch']): Senses['navigation'] {
  let state: unknown;
  let isSafe = false;
  let heardAt = -Infinity;
  const dataOf = (message: unknown): unknown => (message as { data: unknown }).data;

  const follow = (name: string, message_type: string, onSample: (sample: Sample) => void) =>
    watch({ topic: `safety_controller/${name}`, message_type, urgency: 'none' }, onSample);

  const states = follow('state', STRING, (sample) => (state = dataOf(sample.decode())));
  follow('safe_to_navigate', BOOL, (sample) => {
    isSafe = dataOf(sample.decode()) === true;
    heardAt = sample.takenAt;
  });

  return (now) => {
    if (now - heardAt > CONTROLLER_TIMEOUT_MS) return 'unknown';
    if (state === 'ACTIVE') return isSafe ? 'active' : 'held';
    if (!isSafe) return 'stopped';
    if (state !== undefined) return 'starting';
    // The two topics are discovered one by one.
    return states.publishers().length > 0 ? 'unknown' : 'active';
  };
}
