import { approach, isStill, STILL, type Velocity } from '../motion.js';
import { subscribeVelocity } from '../velocityTopic.js';
import type { Host } from './host.js';
import { createVelocityPart, UNSMOOTHED_TOPIC } from './velocityPart.js';
import type { LifecyclePart } from './serveLifecycle.js';

const CYCLE_MS = 50;
const INPUT_TIMEOUT_MS = 1000;
const ACCELERATION: Velocity = { linear: 2.5, angular: 3.2 };

/**
 * Repeats its last input for a second, ramps to zero and falls silent. Deactivation sends no zero
 * and forgets nothing, so one that was stopped in motion moves again on activation, with no goal.
 */
export function velocitySmoother(host: Host): LifecyclePart[] {
  const velocity = createVelocityPart(host, 'cmd_vel');
  let [input, output] = [STILL, STILL];
  let heardAt = -Infinity;

  subscribeVelocity(
    host.node,
    UNSMOOTHED_TOPIC,
    host.parameters.enable_stamped_cmd_vel,
    (received) => {
      [input, heardAt] = [received, performance.now()];
    },
  );

  host.timers.every(CYCLE_MS, () => {
    const isStale = performance.now() - heardAt > INPUT_TIMEOUT_MS;
    if (!velocity.isActive() || (isStale && isStill(output))) return;
    output = approach(output, isStale ? STILL : input, ACCELERATION, CYCLE_MS / 1000);
    velocity.publish(output);
  });
  return [velocity];
}
