import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { RclHandle } from './loadRclnodejs.js';
import type { Closable, Timer } from './rosNode.js';
import type { Inbox, Waker, Watch } from './waker.js';

/** runtime/notifier/notifier.cpp */
interface NotifierAddon {
  open(onArrival: () => void): object;
  /** Returns nothing if the middleware has no such callbacks. */
  listen(
    notifier: object,
    kind: Inbox['kind'],
    handle: RclHandle,
    arrivals: Uint32Array,
  ): Watch | undefined;
  close(notifier: object): void;
  /** A runtime that an earlier release has set up lacks it. */
  timer?: (onRing: () => void) => Timer & Closable;
}

/** A runtime that was set up without a compiler has none. */
export function loadNotifierAddon(): NotifierAddon | undefined {
  const file = join(process.env.SAFETY_CONTROLLER_RUNTIME ?? '', 'node/notifier.node');
  return existsSync(file) ? (createRequire(import.meta.url)(file) as NotifierAddon) : undefined;
}

/**
 * Has the middleware's receiving thread wake the event loop itself, so that a message crosses no
 * more threads than in a C node.
 */
export function createNotifier(onArrival: () => void): Waker<Watch | undefined> | undefined {
  const addon = loadNotifierAddon();
  if (!addon) return undefined;
  const notifier = addon.open(onArrival);
  return {
    watch: ({ kind, handle, arrivals }) => addon.listen(notifier, kind, handle, arrivals),
    close: () => addon.close(notifier),
  };
}
