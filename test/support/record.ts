import type { MessageOf } from '../../src/ros/messages.js';
import { RELIABLE, type Qos, type RosNode } from '../../src/ros/rosNode.js';

/** A list that grows by each message on the topic. */
export function record<Type extends string>(
  node: RosNode,
  type: Type,
  topic: string,
  qos: Qos = { ...RELIABLE, depth: 1000 },
): MessageOf<Type>[] {
  const messages: MessageOf<Type>[] = [];
  node.subscribe(type, topic, qos, (message) => messages.push(message));
  return messages;
}
