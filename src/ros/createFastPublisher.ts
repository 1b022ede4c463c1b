import { MessageWriter } from '@foxglove/rosmsg2-serialization';
import { loadDefinition } from './loadDefinition.js';
import type { MessageOf } from './messages.js';
import type { Publisher, Qos, RosNode } from './RosNode.js';

/** A publisher that encodes by itself: rclnodejs takes milliseconds for each nested message. */
export async function createFastPublisher<Type extends string>(
  node: RosNode,
  type: Type,
  topic: string,
  qos?: Qos,
): Promise<Publisher<MessageOf<Type>>> {
  const writer = new MessageWriter(await loadDefinition(type));
  const publisher = node.publisher(type, topic, qos);
  return {
    ...publisher,
    publish(message) {
      const { buffer, byteOffset, byteLength } = writer.writeMessage(message);
      publisher.publishRaw(Buffer.from(buffer, byteOffset, byteLength));
    },
  };
}
