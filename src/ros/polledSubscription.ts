import { createSubscription } from './endpoints.js';
import { loadRclnodejs, type RclHandle } from './loadRclnodejs.js';
import type { Closable, Qos, RosNode } from './rosNode.js';

export interface PolledSubscription extends Closable {
  /** The oldest waiting message, as CDR bytes. */
  take(): Buffer | undefined;
}

/**
 * A subscription that wakes nothing: with hundreds of busy topics, one look at all of them costs
 * less than a wake-up for each message. Close it before its node.
 */
export function createPolledSubscription(
  node: RosNode,
  type: string,
  topic: string,
  qos: Qos,
): PolledSubscription {
  const { addon } = loadRclnodejs();
  let handle: RclHandle | undefined = createSubscription(node.rclNode, type, topic, qos);
  return {
    take: () => handle && addon.rclTakeRaw(handle),
    close() {
      handle?.release();
      handle = undefined;
    },
  };
}
