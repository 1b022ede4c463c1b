import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { RclHandle } from './loadRclnodejs.js';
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
}

/**
 * Has the middleware's receiving thread wake the event loop itself, so that a message crosses no
 * more threads than in a C node. A runtime that was set up without the addon has no notifier.
 */
export function createNotifier(onArrival: () => void): Waker<Watch | undefined> | undefined {
  const file = join(process.env.SAFETY_CONTROLLER_RUNTIME ?? '', 'node/notifier.node');
  if (!existsSync(file)) return undefined;
  const addon = createRequire(import.meta.url)(file) as NotifierAddon;
  const notifier = addon.open(onArrival);
  return {
    watch: ({ kind, handle, arrivals }) => addon.listen(notifier, kind, handle, arrivals),
    close: () => addon.close(notifier),
  };
}
