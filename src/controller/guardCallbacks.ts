import type { RosNode } from '../ros/rosNode.js';

/** Hands an exception to `onError` at once, before any other callback can run. */
export function guarded<Args extends unknown[]>(
  callback: (...args: Args) => void,
  onError: (error: unknown) => void,
): (...args: Args) => void {
  return (...args) => {
    try {
      callback(...args);
    } catch (error) {
      onError(error);
    }
  };
}

/** The same node, with the callback of every subscription guarded. */
export function guardCallbacks(node: RosNode, onError: (error: unknown) => void): RosNode {
  return {
    ...node,
    subscribe: (type, topic, qos, onMessage) =>
      node.subscribe(type, topic, qos, guarded(onMessage, onError)),
    subscribeRaw: (type, topic, qos, onBytes) =>
      node.subscribeRaw(type, topic, qos, guarded(onBytes, onError)),
  };
}
