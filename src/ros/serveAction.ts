import { setImmediate } from 'node:timers/promises';
import { messageOf } from '../config/userError.js';
import type { GoalOutcome } from './goalStatus.js';
import { loadRclnodejs, type RclNode } from './loadRclnodejs.js';
import type { Closable, RosNode } from './rosNode.js';

export interface ServedGoal<Request> {
  request: Request;
  isLive(): boolean;
  /** Whether a cancel has been accepted. */
  isCancelling(): boolean;
  /** Only the first call counts. `canceled` without an accepted cancel is `aborted`. */
  end(outcome: GoalOutcome): void;
}

export interface ActionHandlers<Request> {
  accepts(): boolean;
  /** The goal stays live until its `end` is called. */
  onGoal(goal: ServedGoal<Request>): void;
  /** A cancel is answered, and accepted, only once this has resolved. */
  beforeCancel?(): Promise<void>;
}

interface RclServedGoal {
  request: { toPlainObject(): unknown };
  succeed(): void;
  abort(): void;
  canceled(): void;
}

interface RclActions {
  GoalResponse: { ACCEPT: number; REJECT: number };
  CancelResponse: { ACCEPT: number; REJECT: number };
  ActionServer: new (
    node: RclNode,
    type: string,
    name: string,
    execute: (goal: RclServedGoal) => Promise<object>,
    onRequest: () => number,
    onAccepted: undefined,
    onCancel: (goal: RclServedGoal) => Promise<number>,
    options: { resultTimeout: number },
  ) => { destroy(): void };
}

/** As most of Nav2's servers. rclnodejs pauses for half a millisecond for each goal that is kept. */
const KEEP_RESULTS_S = 10;

const REPLY_SENDERS = [
  'actionSendGoalResponse',
  'actionSendCancelResponse',
  'actionSendResultResponse',
] as const;
let areRepliesGuarded = false;

/**
 * A reply cannot be sent to a client that DDS has only half discovered. rclcpp drops it and goes on;
 * rclnodejs throws, where nobody can catch it.
 */
function guardReplies(): void {
  if (areRepliesGuarded) return;
  areRepliesGuarded = true;
  const addon = loadRclnodejs().addon as unknown as Record<
    (typeof REPLY_SENDERS)[number],
    (...args: unknown[]) => void
  >;
  for (const name of REPLY_SENDERS) {
    const send = addon[name];
    addon[name] = (...args) => {
      try {
        send(...args);
      } catch (error) {
        if (!messageOf(error).includes('will not receive response')) throw error;
      }
    };
  }
}

/** Serves one action. Results are empty: a goal's status tells how it went. */
export function serveAction<Request>(
  node: RosNode,
  type: string,
  name: string,
  handlers: ActionHandlers<Request>,
): Closable {
  const { ActionServer, GoalResponse, CancelResponse } = loadRclnodejs()
    .rcl as unknown as RclActions;
  guardReplies();
  const live = new Map<RclServedGoal, 'executing' | 'cancelling'>();
  let isOpen = true;

  async function execute(handle: RclServedGoal): Promise<object> {
    live.set(handle, 'executing');
    const outcome = await new Promise<GoalOutcome>((resolve) =>
      handlers.onGoal({
        request: handle.request.toPlainObject() as Request,
        isLive: () => live.has(handle),
        isCancelling: () => live.get(handle) === 'cancelling',
        end(wanted) {
          const isCancelling = live.get(handle) === 'cancelling';
          live.delete(handle);
          resolve(wanted === 'canceled' && !isCancelling ? 'aborted' : wanted);
        },
      }),
    );
    // rclnodejs applies an accepted cancel a promise later, and throws if the goal has ended by then.
    await setImmediate();
    // Its client gets no result from a server that is gone.
    if (!isOpen) return new Promise(() => {});
    handle[({ succeeded: 'succeed', canceled: 'canceled', aborted: 'abort' } as const)[outcome]]();
    return {};
  }

  async function onCancel(handle: RclServedGoal): Promise<number> {
    await handlers.beforeCancel?.();
    if (!isOpen) return new Promise(() => {});
    if (live.get(handle) !== 'executing') return CancelResponse.REJECT;
    live.set(handle, 'cancelling');
    return CancelResponse.ACCEPT;
  }

  const onRequest = (): number => (handlers.accepts() ? GoalResponse.ACCEPT : GoalResponse.REJECT);
  const server = new ActionServer(
    node.rclNode,
    type,
    name,
    execute,
    onRequest,
    undefined,
    onCancel,
    { resultTimeout: KEEP_RESULTS_S },
  );
  return {
    close() {
      if (isOpen) server.destroy();
      isOpen = false;
      live.clear();
    },
  };
}
