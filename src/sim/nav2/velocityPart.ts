import { RELIABLE } from '../../ros/rosNode.js';
import type { Velocity } from '../motion.js';
import { publishVelocity } from '../velocityTopic.js';
import type { Host } from './host.js';
import type { LifecyclePart } from './serveLifecycle.js';

/** From the controller and the behaviors to the smoother. */
export const UNSMOOTHED_TOPIC = 'cmd_vel_nav';

/** A lifecycle publisher: it is always in the graph, and mute while inactive. */
export function createVelocityPart(
  { node, parameters }: Host,
  topic: string,
): LifecyclePart & { isActive(): boolean; publish(velocity: Velocity): void } {
  const publish = publishVelocity(node, topic, parameters.enable_stamped_cmd_vel, {
    ...RELIABLE,
    depth: 1,
  });
  let isActive = false;
  return {
    activate: () => void (isActive = true),
    deactivate: () => void (isActive = false),
    isActive: () => isActive,
    publish: (velocity) => void (isActive && publish(velocity)),
  };
}
