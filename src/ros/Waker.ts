import type { RclHandle } from './loadRclnodejs.js';
import type { Closable } from './RosNode.js';

/** Something that messages, requests or replies arrive at. */
export interface Inbox {
  kind: 'subscription' | 'client' | 'service';
  handle: RclHandle;
  /** One counter, which a waker raises for each arrival. */
  arrivals: Uint32Array;
}

/** Calls back on the main thread when something has arrived. Close each watch before the waker. */
export interface Waker<Watch = Closable> extends Closable {
  watch(inbox: Inbox): Watch;
}
