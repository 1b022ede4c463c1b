import type { RclHandle } from './loadRclnodejs.js';
import type { Closable } from './rosNode.js';

/** Something that messages, requests or replies arrive at. */
export interface Inbox {
  kind: 'subscription' | 'client' | 'service';
  handle: RclHandle;
  /** A waker raises the first number for each arrival. While there is a second and it is not 0, it need not call back. */
  arrivals: Uint32Array;
}

export interface Watch extends Closable {
  /** Sends a service's reply from another thread. `struct` is in use until the callback. */
  reply?: (struct: Buffer, header: RclHandle, onSent: (error?: Error) => void) => void;
}

/** Calls back on the main thread when something has arrived. Close each watch before the waker. */
export interface Waker<Result = Watch> extends Closable {
  watch(inbox: Inbox): Result;
}
