import { BEST_EFFORT, RELIABLE } from '../../../src/ros/rosNode.js';

/** Publishes String and Bool topics in a namespace: each value at once, and then at 20 Hz. */
export function createSpeaker(node, namespace, { bestEffort = false } = {}) {
  const topics = new Map();
  const send = ({ publisher, data }) => data !== null && publisher.publish({ data });
  const timer = setInterval(() => topics.forEach(send), 50);
  return {
    say(values) {
      for (const [name, data] of Object.entries(values)) {
        const type = `std_msgs/msg/${typeof data === 'string' ? 'String' : 'Bool'}`;
        const publisher =
          topics.get(name)?.publisher ??
          node.publisher(type, `${namespace}/${name}`, bestEffort ? BEST_EFFORT : RELIABLE);
        topics.set(name, { publisher, data });
        send(topics.get(name));
      }
    },
    close() {
      clearInterval(timer);
      for (const { publisher } of topics.values()) publisher.close();
    },
  };
}
