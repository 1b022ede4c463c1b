import { createSubscription } from './endpoints.js';
import { endpointId } from './graph.js';
import type { Codec } from './loadCodec.js';
import { loadRclnodejs } from './loadRclnodejs.js';
import type { Closable, Qos, RosNode } from './rosNode.js';
import type { Waker, Watch } from './waker.js';

export interface PolledSubscription extends Closable {
  /** The oldest waiting message, as CDR bytes. */
  take(): Buffer | undefined;
  /** The same, with its sender. rcl tells that only of a message that it has deserialised. */
  takeNamed(codec: Codec): { bytes: Buffer; publisher: string } | undefined;
  /** Has this notifier, or none, announce each message. Returns whether it does. */
  announceBy(notifier: Waker<Watch | undefined> | undefined): boolean;
}

/**
 * A subscription that wakes nothing unless asked to: with hundreds of busy topics, one look at all of them costs
 * less than a wake-up for each message. Close it before its node.
 */
export function createPolledSubscription(
  node: RosNode,
  type: string,
  topic: string,
  qos: Qos,
): PolledSubscription {
  const { addon } = loadRclnodejs();
  let handle = node.denials.attempt('subscribe', topic, () =>
    createSubscription(node.rclNode, type, topic, qos),
  );
  let watch: Watch | undefined;
  return {
    take: () => handle && addon.rclTakeRaw(handle),
    takeNamed(codec) {
      const info = handle && addon.rclTakeWithInfo(handle, codec.struct);
      return info && { bytes: codec.structToCdr(), publisher: endpointId(info.publisher_gid) };
    },
    announceBy(notifier) {
      if (notifier && handle) {
        watch ??= notifier.watch({ kind: 'subscription', handle, arrivals: new Uint32Array(1) });
      } else {
        watch?.close();
        watch = undefined;
      }
      return watch !== undefined;
    },
    close() {
      watch?.close();
      watch = undefined;
      handle?.release();
      handle = undefined;
    },
  };
}
