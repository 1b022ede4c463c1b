import type { Denials } from './denials.js';
import type { Logger } from './logger.js';
import type { Graph } from './graph.js';
import type { RclNode } from './loadRclnodejs.js';
import type { Middleware } from './middleware.js';
import type { Draft, MessageOf, RequestOf, ResponseOf, Stamp } from './messages.js';

export interface Qos {
  reliable: boolean;
  /** Transient local: a late subscriber gets the last messages. */
  latched: boolean;
  depth: number;
  /** A subscription with this is served before every other callback of the node. */
  urgent?: boolean;
  /** The callback gets no message: that is in the struct of its type's codec, until the callback returns. */
  undecoded?: boolean;
}

export const RELIABLE: Qos = { reliable: true, latched: false, depth: 10 };
export const LATCHED: Qos = { reliable: true, latched: true, depth: 1 };
/** As a subscription, this matches every publisher. */
export const BEST_EFFORT: Qos = { reliable: false, latched: false, depth: 10 };

export interface Closable {
  close(): void;
}

export interface Timer {
  /** In place of any earlier start. */
  start(delayMs: number): void;
  stop(): void;
}

/** A subscription that can be kept from waking the process. */
export interface LazySubscription extends Closable {
  /** While it is lazy, its messages may wait for `catchUp`. */
  setLazy(isLazy: boolean): void;
  catchUp(): void;
}

export interface MessageInfo {
  /** Tells senders apart. Not every middleware uses the same id in the graph: see `Middleware`. */
  publisher: string;
  /** Rises with each message of one publisher; 0 where the middleware does not count. */
  sequence: number;
  /** By the sender's wall clock, in milliseconds since 1970; 0 where the middleware gives none. */
  sentAt: number;
}

export interface Publisher<Message> extends Closable {
  publish(message: Draft<Message>): void;
  /** Sends CDR bytes as they are. */
  publishRaw(bytes: Buffer): void;
  subscriberCount(): number;
  /** Blocks until reliable subscribers have everything. For the last moments of a process. */
  flush(timeoutMs: number): void;
}

export interface ServiceClient<Request, Response> extends Closable {
  isReady(): boolean;
  /** Sends at once, ready or not, and rejects if no reply comes in time. `read` takes the place of decoding it. */
  call(
    request: Draft<Request>,
    timeoutMs: number,
    read?: (struct: Buffer) => Response,
  ): Promise<Response>;
}

/** A spinning ROS node. Names are expanded and remapped by ROS's rules. */
export interface RosNode extends Closable {
  name: string;
  namespace: string;
  fullName: string;
  graph: Graph;
  middleware: Middleware;
  log: Logger;
  /** What SROS 2 has refused. Such an endpoint does nothing, and is logged once. */
  denials: Denials;
  /** For this folder, and for the guard, which takes any rclnodejs node. */
  rclNode: RclNode;
  resolve: (topic: string) => string;
  /** ROS time, for stamps. Never use it for an age. */
  now(): Stamp;
  /** For `createAlarm`. It ends with the node. */
  timer?: (onRing: () => void) => Timer;
  /** Makes `now` follow /clock. */
  useSimTime(): void;
  publisher<Type extends string>(type: Type, topic: string, qos?: Qos): Publisher<MessageOf<Type>>;
  subscribe<Type extends string>(
    type: Type,
    topic: string,
    qos: Qos,
    onMessage: (message: MessageOf<Type>, info: MessageInfo) => void,
  ): Closable;
  /** Hands over CDR bytes without decoding them. */
  subscribeRaw(
    type: string,
    topic: string,
    qos: Qos,
    onBytes: (bytes: Buffer) => void,
  ): LazySubscription;
  /** Has the graph show a topic whose type is not known yet, on a middleware that would hide it. */
  reveal(topic: string): void;
  /** Runs the callbacks of urgent subscriptions that are due. Never call it from one of those. */
  serveUrgent: () => void;
  client<Type extends string>(
    type: Type,
    name: string,
  ): ServiceClient<RequestOf<Type>, ResponseOf<Type>>;
  serve<Type extends string>(
    type: Type,
    name: string,
    handle: (
      request: RequestOf<Type>,
    ) => Draft<ResponseOf<Type>> | Promise<Draft<ResponseOf<Type>>>,
  ): Closable;
}
