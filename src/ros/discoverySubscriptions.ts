import type { Closable } from './rosNode.js';

/** Subscriptions of an arbitrary type, whose only use is that the graph shows their topics. */
export interface DiscoverySubscriptions {
  /** Does nothing on a topic that has had a real endpoint. */
  open(topic: string): void;
  /** Call it before making a real endpoint: a process can use only one type on a topic. */
  makeWay(topic: string): void;
}

export function createDiscoverySubscriptions(
  resolve: (topic: string) => string,
  subscribe: (topic: string) => Closable,
): DiscoverySubscriptions {
  const known = new Map<string, Closable | undefined>();
  return {
    open(topic) {
      if (!known.has(resolve(topic))) known.set(resolve(topic), subscribe(topic));
    },
    makeWay(topic) {
      known.get(resolve(topic))?.close();
      known.set(resolve(topic), undefined);
    },
  };
}
