import type { Endpoint } from './graph.js';
import type { MessageOf } from './messages.js';
import { BEST_EFFORT, type Closable, type MessageInfo, type Qos, type RosNode } from './rosNode.js';

export interface FollowedTopic extends Closable {
  /** Looks at the graph, adapts to the publishers there and returns them. Call it a few times a second. */
  refresh(): Endpoint[];
}

/**
 * Hears every publisher of a topic once, whatever its QoS and whenever it starts.
 *
 * No single subscription can: a best-effort one loses messages and gets no latched value, and any
 * other does not match every publisher. So a best-effort one always listens, and a stronger one is
 * added only while a publisher offers it, since a mismatch makes users' nodes log warnings.
 */
export function followTopic<Type extends string>(
  node: RosNode,
  type: Type,
  topic: string,
  onMessage: (message: MessageOf<Type>, info: MessageInfo) => void,
  { urgent }: Pick<Qos, 'urgent'> = {},
): FollowedTopic {
  const lastSequence = new Map<string, number>();
  const stronger = new Map<'volatile' | 'latched', Closable>();

  function deliverOnce(message: MessageOf<Type>, info: MessageInfo): void {
    if (info.sequence > 0 && info.sequence <= (lastSequence.get(info.publisher) ?? 0)) return;
    lastSequence.set(info.publisher, info.sequence);
    onMessage(message, info);
  }

  const catchAll = node.subscribe(type, topic, { ...BEST_EFFORT, urgent }, deliverOnce);

  return {
    refresh() {
      const publishers = node.graph.publishersOf(topic);
      for (const durability of ['volatile', 'latched'] as const) {
        const latched = durability === 'latched';
        const isOffered = publishers.some(
          (it) => it.type === type && it.reliable && it.latched === latched,
        );
        if (!isOffered) {
          stronger.get(durability)?.close();
          stronger.delete(durability);
        } else if (!stronger.has(durability)) {
          stronger.set(
            durability,
            node.subscribe(
              type,
              topic,
              { reliable: true, latched, depth: 10, urgent },
              deliverOnce,
            ),
          );
        }
      }
      for (const id of lastSequence.keys()) {
        if (!publishers.some((it) => it.id === id)) lastSequence.delete(id);
      }
      return publishers;
    },
    close() {
      for (const subscription of [catchAll, ...stronger.values()]) subscription.close();
    },
  };
}
