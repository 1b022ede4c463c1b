import { GOAL_STATUSES, type GoalOutcome } from './goalStatus.js';
import type { Closable } from './rosNode.js';

export interface SentGoal {
  /** Has no deadline, and stays pending if the server dies. */
  ended: Promise<{ outcome: GoalOutcome; result: Record<string, unknown> }>;
  /** Asks for it; `ended` tells what came of it. */
  cancel(): void;
}

export interface ActionClient extends Closable {
  isReady(): boolean;
  /** Sends at once, ready or not. Resolves to undefined for a rejected goal, and rejects if no reply comes in time. */
  send(goal: object, timeoutMs: number): Promise<SentGoal | undefined>;
}

export interface RclSentGoal {
  accepted: boolean;
  status: number;
  getResult(): Promise<Record<string, unknown>>;
  cancelGoal(): Promise<unknown>;
}

/** What we need of an rclnodejs `ActionClient`. */
export interface RclActionClient {
  isActionServerAvailable(): boolean;
  sendGoal(goal: object): Promise<RclSentGoal>;
  destroy(): void;
}

/** Gives an rclnodejs client a deadline and plain outcomes. `name` is for messages. */
export function wrapActionClient(client: RclActionClient, name: string): ActionClient {
  let isOpen = true;

  const follow = (goal: RclSentGoal): SentGoal => ({
    ended: goal.getResult().then((result) => {
      const status = GOAL_STATUSES[goal.status];
      return {
        outcome: status === 'succeeded' || status === 'canceled' ? status : 'aborted',
        result,
      };
    }),
    cancel: () => void (isOpen && goal.cancelGoal()),
  });

  return {
    isReady: () => isOpen && client.isActionServerAvailable(),

    send: (goal, timeoutMs) =>
      new Promise((resolve, reject) => {
        const reply = client.sendGoal(goal);
        let isLate = false;
        const timer = setTimeout(() => {
          isLate = true;
          reject(new Error(`${name} did not answer within ${timeoutMs} ms`));
        }, timeoutMs);
        reply.then((sent) => {
          clearTimeout(timer);
          const followed = sent.accepted && isOpen ? follow(sent) : undefined;
          // Nobody is left to watch a goal that was accepted after its sender gave up.
          if (isLate) followed?.cancel();
          resolve(followed);
        }, reject);
      }),

    close() {
      if (isOpen) client.destroy();
      isOpen = false;
    },
  };
}
