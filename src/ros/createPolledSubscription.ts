import { RMW } from './createGraph.js';
import { loadRclnodejs } from './loadRclnodejs.js';
import type { Closable, Qos, RosNode } from './RosNode.js';

export interface PolledSubscription extends Closable {
  /** The oldest waiting message, as CDR bytes. */
  take(): Buffer | undefined;
}

interface Handle {
  release(): void;
}

interface SubscriptionAddon {
  createSubscription(
    node: object,
    ...args: [pkg: string, kind: string, name: string, topic: string, options: object]
  ): Handle;
  rclTakeRaw(subscription: Handle): Buffer | undefined;
}

/**
 * A subscription that the executor knows nothing of. The executor walks all its subscriptions for
 * each message, so its cost grows with their square; polling grows with their number. It also
 * needs no JavaScript class for the type. Close it before its node.
 */
export function createPolledSubscription(
  node: RosNode,
  type: string,
  topic: string,
  { depth, reliable, latched }: Qos,
): PolledSubscription {
  const { rcl, addon: loaded } = loadRclnodejs();
  const addon = loaded as unknown as SubscriptionAddon;
  const [pkg = '', kind = '', name = ''] = type.split('/');
  const qos = new rcl.QoS(
    RMW.KEEP_LAST,
    depth,
    reliable ? RMW.RELIABLE : RMW.BEST_EFFORT,
    latched ? RMW.TRANSIENT_LOCAL : RMW.VOLATILE,
  );
  const { handle: nodeHandle } = node.rclNode as unknown as { handle: object };
  let handle: Handle | undefined = addon.createSubscription(nodeHandle, pkg, kind, name, topic, {
    qos,
  });
  return {
    take: () => handle && addon.rclTakeRaw(handle),
    close() {
      handle?.release();
      handle = undefined;
    },
  };
}
