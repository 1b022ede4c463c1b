import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { RclHandle } from './loadRclnodejs.js';
import type { Inbox, Waker, Watch } from './waker.js';

/** runtime/doorbell/doorbell.cpp */
interface DoorbellAddon {
  open(onRing: () => void): object;
  /** Returns nothing if the middleware has no such callbacks. */
  listen(
    bell: object,
    kind: Inbox['kind'],
    handle: RclHandle,
    arrivals: Uint32Array,
  ): Watch | undefined;
  close(bell: object): void;
}

/**
 * Has the middleware's receiving thread wake the event loop itself, so that a message crosses no
 * more threads than in a C node. A runtime that was set up without the addon has no doorbell.
 */
export function createDoorbell(onRing: () => void): Waker<Watch | undefined> | undefined {
  const file = join(process.env.SAFETY_CONTROLLER_RUNTIME ?? '', 'node/doorbell.node');
  if (!existsSync(file)) return undefined;
  const addon = createRequire(import.meta.url)(file) as DoorbellAddon;
  const bell = addon.open(onRing);
  return {
    watch: ({ kind, handle, arrivals }) => addon.listen(bell, kind, handle, arrivals),
    close: () => addon.close(bell),
  };
}
