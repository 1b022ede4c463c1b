import { loadRclnodejs, type RclContext, type RclHandle } from './loadRclnodejs.js';
import { parkExecutor } from './parkExecutor.js';
import { runInScope, SPIN_TIMEOUT_MS } from './runInScope.js';
import type { Inbox, Waker } from './waker.js';

/**
 * One of rclnodejs's executors, for where there is no notifier. It works with every middleware, but
 * costs one more change of thread, and each wake-up pays for every inbox that it watches.
 */
export function createWaitingThread(context: RclContext, onArrival: () => void): Waker {
  const { addon } = loadRclnodejs();
  const wakeUp = addon.createGuardCondition(context.handle);
  const inboxes = new Set<Inbox>();
  // A handle that is ready but not yet handed over must not be collected.
  let closed: Inbox[] = [];

  const handlesOf = (wanted: Inbox['kind']): object[] =>
    [...inboxes].filter(({ kind }) => kind === wanted).map(({ handle }) => ({ _handle: handle }));
  // The addon reads these fields.
  const entities = (): object => ({
    _subscriptions: handlesOf('subscription'),
    _clients: handlesOf('client'),
    _services: handlesOf('service'),
    _guards: [{ _handle: wakeUp }],
    _timers: [],
    _actionClients: [],
    _actionServers: [],
    _events: [],
  });

  const executor = Object.assign(new addon.ShadowNode(), entities(), {
    execute: runInScope((ready: RclHandle[]) => {
      for (const { handle, arrivals } of inboxes)
        if (ready.includes(handle)) Atomics.add(arrivals, 0, 1);
      if (closed.length > 0) closed = [];
      onArrival();
    }),
  });
  executor.start(context.handle, SPIN_TIMEOUT_MS);

  function update(): void {
    Object.assign(executor, entities());
    addon.triggerGuardCondition(wakeUp);
    executor.syncHandles();
  }

  return {
    watch(inbox) {
      inboxes.add(inbox);
      update();
      return {
        close() {
          inboxes.delete(inbox);
          closed.push(inbox);
          update();
        },
      };
    },
    close() {
      parkExecutor(() => addon.triggerGuardCondition(wakeUp));
      executor.stop();
    },
  };
}
