import type { GoalOutcome } from '../../ros/goalStatus.js';
import type { Closable } from '../../ros/rosNode.js';
import { serveAction, type ServedGoal } from '../../ros/serveAction.js';
import type { Host } from './host.js';
import { ACTION_TYPES, type ActionName } from './actionTypes.js';
import type { LifecyclePart } from './serveLifecycle.js';

const WORKER_POLL_MS = 100;
const END_GOALS_AFTER_MS = 500;

export interface Job<Request> {
  request: Request;
  isCancelling(): boolean;
  /** Only some of Nav2's workers look at this. The others block their server's deactivation. */
  isDeactivating(): boolean;
  /** Never resolves once a newer goal has taken over. */
  sleep(durationMs: number): Promise<void>;
}

export interface ActionOptions<Request> {
  work(job: Job<Request>): Promise<GoalOutcome>;
  /** If not, a cancel waits behind the node's transitions. */
  hasOwnThread?: boolean;
}

/** An action server with the habits of Nav2's: one goal at a time, and rejected while inactive. */
export function createActionPart<Request>(
  host: Host,
  name: ActionName,
  options: ActionOptions<Request>,
): LifecyclePart {
  let server: Closable | undefined;
  let isActive = false;
  /** The worker's goal. The worker may outlive it. */
  let current: ServedGoal<Request> | undefined;

  async function run(goal: ServedGoal<Request>): Promise<void> {
    current?.end('aborted');
    current = goal;
    const outcome = await options.work({
      request: goal.request,
      isCancelling: () => goal.isCancelling() && !host.has('ignore_cancel'),
      isDeactivating: () => !isActive,
      async sleep(durationMs) {
        await host.timers.sleep(durationMs);
        if (current !== goal) await new Promise(() => {});
      },
    });
    goal.end(outcome);
    if (current === goal) current = undefined;
  }

  return {
    configure() {
      server = serveAction<Request>(host.node, ACTION_TYPES[name], name, {
        accepts: () => isActive,
        onGoal: (goal) => void run(goal),
        beforeCancel: options.hasOwnThread ? undefined : () => host.onThread(() => {}),
      });
    },
    activate: () => void (isActive = true),
    async deactivate() {
      isActive = false;
      for (let waited = 0; current; waited += WORKER_POLL_MS) {
        if (waited >= END_GOALS_AFTER_MS) current.end('canceled');
        await host.timers.sleep(WORKER_POLL_MS);
      }
    },
    cleanup: () => server?.close(),
  };
}
