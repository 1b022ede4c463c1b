import type { Rclnodejs } from './loadRclnodejs.js';

const nothing = (): void => {};

/**
 * rclnodejs's node cannot be built without a publisher of `parameter_events`, on which it would only
 * tell of parameters that we do not use. This one makes none, so that no enclave needs that right.
 */
export function withoutParameterEvents(Node: Rclnodejs['Node']): Rclnodejs['Node'] {
  return class extends Node {
    override createPublisher(type: string, topic: string, options: object) {
      if (topic !== 'parameter_events') return super.createPublisher(type, topic, options);
      return { publish: nothing } as never;
    }
  };
}
