import { CAUSES_TOPIC } from '../../formats/causes.js';
import { createPolledSubscription, type PolledSubscription } from '../../ros/polledSubscription.js';
import { BEST_EFFORT, type RosNode } from '../../ros/rosNode.js';

/** One tick's worth at 2,000 messages a second. Beyond that a report may have to be repeated to be read. */
const DEPTH = 100;

/** No message on it wakes the thread that relays commands, and no publisher ever waits for it. */
export const subscribeToDiagnostics = (node: RosNode): PolledSubscription =>
  createPolledSubscription(node, 'diagnostic_msgs/msg/DiagnosticArray', CAUSES_TOPIC, {
    ...BEST_EFFORT,
    depth: DEPTH,
  });
