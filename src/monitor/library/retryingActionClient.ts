import { wrapActionClient, type RclActionClient } from '../../ros/wrapActionClient.js';
import type { RetryOptions } from './retry.js';
import { retryGoals, type RetryingActionClient } from './retryGoals.js';

/** What is needed of an rclnodejs `ActionClient`. Yours fits as it is. */
export interface GoalSender<Goal, Result> {
  isActionServerAvailable(): boolean;
  sendGoal(goal: Goal): Promise<{ getResult(): Promise<Result> }>;
}

/**
 * Gives your action client a deadline for each attempt. A goal that somebody else cancels, as the
 * controller does in a stop, is never sent again; nor is one whose cancel was not confirmed.
 */
export function createRetryingActionClient<Goal extends object, Result>(
  client: GoalSender<Goal, Result>,
  { name = 'the action', ...options }: RetryOptions & { name?: string },
): RetryingActionClient<Goal, Result> {
  return retryGoals(wrapActionClient(client as unknown as RclActionClient, name), name, options);
}
