import { loadRclnodejs, RMW } from './loadRclnodejs.js';
import type { Qos } from './rosNode.js';

export function toRclQos({ depth, reliable, latched }: Qos): object {
  return new (loadRclnodejs().rcl.QoS)(
    RMW.KEEP_LAST,
    depth,
    reliable ? RMW.RELIABLE : RMW.BEST_EFFORT,
    latched ? RMW.TRANSIENT_LOCAL : RMW.VOLATILE,
  );
}
