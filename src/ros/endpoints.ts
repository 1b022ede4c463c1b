import { promisify } from 'node:util';
import { messageOf } from '../config/userError.js';
import { endpointId } from './graph.js';
import { createCallbackGroup } from './callbackGroup.js';
import { loadCodec, type Codec } from './loadCodec.js';
import { loadRclnodejs, type RclHandle, type RclNode } from './loadRclnodejs.js';
import type { Logger } from './logger.js';
import type { Middleware } from './middleware.js';
import { createDiscoverySubscriptions } from './discoverySubscriptions.js';
import {
  BEST_EFFORT,
  RELIABLE,
  type Closable,
  type LazySubscription,
  type Qos,
  type RosNode,
} from './rosNode.js';
import { BOOL } from './stdMessages.js';
import { toRclQos } from './toRclQos.js';

export type Endpoints = Closable &
  Pick<
    RosNode,
    'publisher' | 'subscribe' | 'subscribeRaw' | 'reveal' | 'serveUrgent' | 'client' | 'serve'
  >;

/**
 * Fast DDS's words for RCL_RET_TIMEOUT, as rclnodejs hands on no code. The client has left, or is not
 * discovered yet. That is no failure of the server, and rclcpp only warns of it too.
 */
const CLIENT_NOT_FOUND = /client will not receive response/;

const serviceCodecs = (type: string): [Codec, Codec] => [
  loadCodec(`${type}_Request`),
  loadCodec(`${type}_Response`),
];

/** A node's topics and services, straight on rclnodejs's addon. Close them before the node. */
export function createEndpoints(
  node: RclNode,
  middleware: Middleware,
  log: Pick<Logger, 'warn' | 'error'>,
): Endpoints {
  const { addon } = loadRclnodejs();
  const urgent = createCallbackGroup(node.context);
  const routine = createCallbackGroup(node.context, urgent);
  let isOpen = true;

  function createServiceEnd(create: 'createClient' | 'createService', type: string, name: string) {
    const [pkg = '', , typeName = ''] = type.split('/');
    return addon[create](node.handle, name, typeName, pkg, toRclQos(RELIABLE));
  }

  const groupOf = (qos: Qos) => (qos.urgent ? urgent : routine);

  function subscribeRaw(
    type: string,
    topic: string,
    qos: Qos,
    onBytes: (bytes: Buffer) => void,
  ): LazySubscription {
    const handle = createSubscription(node, type, topic, qos);
    function take(): boolean {
      const bytes = addon.rclTakeRaw(handle);
      if (bytes) onBytes(bytes);
      return bytes !== undefined;
    }
    return groupOf(qos).add({ kind: 'subscription', handle, take });
  }

  const discovery = middleware.mayHideTopics
    ? createDiscoverySubscriptions(
        (topic) => node.resolveTopicName(topic),
        (topic) => subscribeRaw(BOOL, topic, BEST_EFFORT, () => {}),
      )
    : undefined;

  return {
    reveal: (topic) => discovery?.open(topic),

    publisher(type, topic, qos = RELIABLE) {
      discovery?.makeWay(topic);
      const publisher = node.createPublisher(type, topic, { qos: toRclQos(qos) });
      const { encode } = loadCodec(type);
      const { handle } = publisher;
      return {
        publish: (message) => addon.publishRawMessage(handle, encode(message)),
        publishRaw: (bytes) => addon.publishRawMessage(handle, bytes),
        subscriberCount: () => publisher.subscriptionCount,
        flush: (timeoutMs) => void publisher.waitForAllAcked(BigInt(timeoutMs) * 1_000_000n),
        close: () => void (isOpen && node.destroyPublisher(publisher)),
      };
    },

    subscribe(type, topic, qos, onMessage) {
      discovery?.makeWay(topic);
      const codec = loadCodec(type);
      const handle = createSubscription(node, type, topic, qos);
      function take(): boolean {
        const info = addon.rclTakeWithInfo(handle, codec.struct);
        if (!info) return false;
        onMessage((qos.undecoded ? undefined : codec.readStruct()) as never, {
          publisher: endpointId(info.publisher_gid),
          // rmw's "unsupported" arrives as -1.
          sequence: Math.max(0, Number(info.publication_sequence_number)),
          sentAt: Number(info.source_timestamp) / 1e6,
        });
        return true;
      }
      // Before the raw ones, so that a fault is known before a command that came with it.
      return groupOf(qos).add({ kind: 'subscription', handle, take, goesFirst: qos.urgent });
    },

    subscribeRaw(type, topic, qos, onBytes) {
      discovery?.makeWay(topic);
      return subscribeRaw(type, topic, qos, onBytes);
    },

    serveUrgent: urgent.drain,

    client(type, name) {
      const [requests, responses] = serviceCodecs(type);
      const handle = createServiceEnd('createClient', type, name);
      const waiting = new Map<number, () => void>();
      function take(): boolean {
        const sequence = addon.rclTakeResponse(handle, responses.struct);
        if (sequence === undefined) return false;
        waiting.get(sequence)?.();
        return true;
      }
      const source = routine.add({ kind: 'client', handle, take });
      // The replies to every other client of the service arrive here too.
      source.setLazy(true);
      function stopWaitingFor(sequence: number): void {
        waiting.delete(sequence);
        source.setLazy(waiting.size === 0);
      }
      // Polls and cancels are blank, so that is written once.
      let blank: Buffer | undefined;
      function structOf(request: object): Buffer {
        if (Object.keys(request).length > 0) return requests.writeStruct(request);
        return (blank ??= requests.writeStruct({}, Buffer.alloc(requests.struct.length)));
      }
      return {
        isReady: () => isOpen && addon.serviceServerIsAvailable(node.handle, handle),
        call: (request, timeoutMs, read) =>
          new Promise((resolve, reject) => {
            const sequence = addon.sendRequest(handle, structOf(request));
            source.setLazy(false);
            const timer = setTimeout(() => {
              stopWaitingFor(sequence);
              reject(new Error(`${name} did not answer within ${timeoutMs} ms`));
            }, timeoutMs);
            waiting.set(sequence, () => {
              const response = read ? read(responses.struct) : (responses.readStruct() as never);
              stopWaitingFor(sequence);
              clearTimeout(timer);
              resolve(response);
            });
          }),
        close: () => source.close(),
      };
    },

    serve(type, name, respond) {
      const [requests, responses] = serviceCodecs(type);
      const handle = createServiceEnd('createService', type, name);
      const struct = Buffer.alloc(responses.struct.length);
      let lastReply = Promise.resolve();
      let unanswered = 0;
      let isClosing = false;

      // Fast DDS waits up to 100 ms for a client that it has only half discovered.
      async function send(reply: object, header: RclHandle): Promise<void> {
        if (!isOpen) return;
        responses.writeStruct(reply, struct);
        if (source.reply) await promisify(source.reply)(struct, header);
        else addon.sendResponse(handle, struct, header);
      }

      function take(): boolean {
        const header = addon.rclTakeRequest(handle, node.handle, requests.struct);
        if (!header) return false;
        function complain(error: unknown): void {
          const why = messageOf(error);
          log[CLIENT_NOT_FOUND.test(why) ? 'warn' : 'error'](`${name} could not answer: ${why}`);
        }
        // Called directly, so that a stop request acts in this callback.
        unanswered++;
        void Promise.resolve(respond(requests.readStruct() as never))
          .then(
            (reply) => (lastReply = lastReply.then(() => send(reply, header)).catch(complain)),
            complain,
          )
          .then(() => --unanswered === 0 && isClosing && source.close());
        return true;
      }
      const source = routine.add({ kind: 'service', handle, take });
      // A reply that is on its way still needs the handle.
      return { close: () => (unanswered === 0 ? source.close() : void (isClosing = true)) };
    },

    close() {
      isOpen = false;
      urgent.close();
      routine.close();
    },
  };
}

/** A subscription that no executor knows of. It needs no JavaScript class for its type. */
export function createSubscription(
  node: RclNode,
  type: string,
  topic: string,
  qos: Qos,
): RclHandle {
  const [pkg = '', folder = '', name = ''] = type.split('/');
  const options = { qos: toRclQos(qos) };
  return loadRclnodejs().addon.createSubscription(node.handle, pkg, folder, name, topic, options);
}
