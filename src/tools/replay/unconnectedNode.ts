import type { RosNode } from '../../ros/rosNode.js';

const nothing = (): void => {};

/** As much of a node as the monitor's outputs need. Its raw messages go to `onBytes`, and all else nowhere. */
export const unconnectedNode = (
  name: string,
  onBytes: (topic: string, bytes: Buffer) => void,
): Pick<RosNode, 'name' | 'now' | 'publisher' | 'log'> => ({
  name,
  now: () => ({ sec: 0, nanosec: 0 }),
  log: {
    debug: nothing,
    info: nothing,
    warn: nothing,
    error: nothing,
    flush: () => Promise.resolve(true),
  },
  publisher: (_type, topic) => ({
    publishRaw: (bytes) => onBytes(topic, bytes),
    publish: nothing,
    flush: nothing,
    close: nothing,
    subscriberCount: () => 0,
  }),
});
