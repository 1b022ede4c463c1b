import type { Denials } from './denials.js';
import type { Endpoints } from './endpoints.js';
import type { LazySubscription, Publisher } from './rosNode.js';

const nothing = (): void => {};
const DEAF: LazySubscription = { close: nothing, setLazy: nothing, catchUp: nothing };
const MUTE: Publisher<unknown> = {
  publish: nothing,
  publishRaw: nothing,
  subscriberCount: () => 0,
  flush: nothing,
  close: nothing,
};

/** The same endpoints, but one that is denied does nothing. Its node decides what that means. */
export const survivingDenials = (endpoints: Endpoints, { attempt, of }: Denials): Endpoints => ({
  ...endpoints,
  publisher: (type, topic, qos) =>
    attempt('publish', topic, () => endpoints.publisher(type, topic, qos)) ?? MUTE,
  subscribe: (type, topic, qos, onMessage) =>
    attempt('subscribe', topic, () => endpoints.subscribe(type, topic, qos, onMessage)) ?? DEAF,
  subscribeRaw: (type, topic, qos, onBytes) =>
    attempt('subscribe', topic, () => endpoints.subscribeRaw(type, topic, qos, onBytes)) ?? DEAF,
  reveal: (topic) => attempt('subscribe', topic, () => endpoints.reveal(topic)),
  serve: (type, name, respond) =>
    attempt('reply', name, () => endpoints.serve(type, name, respond)) ?? DEAF,
  client: (type, name) =>
    attempt('request', name, () => endpoints.client(type, name)) ?? {
      isReady: () => false,
      call: () => Promise.reject(new Error(of('request', name)?.text)),
      close: nothing,
    },
});
