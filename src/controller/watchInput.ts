import type { Input, InputValue } from '../conditions/createInput.js';
import { followTopic } from '../ros/followTopic.js';
import type { MessageInfo, RosNode } from '../ros/RosNode.js';
import { BOOL, STRING } from './stdMessages.js';

export const typeOfInput = ({ rule }: Input): typeof BOOL | typeof STRING =>
  typeof rule.wanted === 'string' ? STRING : BOOL;

/** Subscribes to an input. Returns the chore that tells it who publishes it. */
export function watchInput(
  node: RosNode,
  input: Input,
  onValue: (value: InputValue, info: MessageInfo) => void,
): () => void {
  const type = typeOfInput(input);
  const topic = followTopic(node, type, input.rule.topic, ({ data }, info) => onValue(data, info), {
    urgent: true,
  });

  return () => {
    const publishers = topic.refresh();
    const stranger = publishers.find((publisher) => publisher.type !== type);
    // DDS keeps the last value for late subscribers only on a reliable link.
    const cannotLatch =
      input.rule.ageLimit() === 0 &&
      input.read(performance.now()).condition === 'unheard' &&
      publishers.find((it) => !it.latched || !it.reliable);
    const problem = stranger
      ? `${stranger.node} publishes ${input.rule.topic} as ${stranger.type}, not ${type}`
      : cannotLatch
        ? `without an age limit its QoS must be reliable and transient local, which that of ${cannotLatch.node} is not`
        : undefined;
    input.seePublishers(
      publishers.map(({ id }) => id),
      problem,
      performance.now(),
    );
  };
}
