import { loadRclnodejs } from './loadRclnodejs.js';
import type { Qos } from './rosNode.js';

export const RMW = { KEEP_LAST: 1, RELIABLE: 1, BEST_EFFORT: 2, TRANSIENT_LOCAL: 1, VOLATILE: 2 };

export function toRclQos({ depth, reliable, latched }: Qos): object {
  return new (loadRclnodejs().rcl.QoS)(
    RMW.KEEP_LAST,
    depth,
    reliable ? RMW.RELIABLE : RMW.BEST_EFFORT,
    latched ? RMW.TRANSIENT_LOCAL : RMW.VOLATILE,
  );
}
