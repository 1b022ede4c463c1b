/** How a goal ended. */
export type GoalOutcome = 'succeeded' | 'canceled' | 'aborted';

/** The values of action_msgs/msg/GoalStatus, in order. */
export const GOAL_STATUSES = [
  'unknown',
  'accepted',
  'executing',
  'canceling',
  'succeeded',
  'canceled',
  'aborted',
] as const;

export type GoalStatus = (typeof GOAL_STATUSES)[number];

/** Takes the number on the wire: accepted, executing or canceling. */
export const isLive = (status: number): boolean => status >= 1 && status <= 3;

/** What one message of an action's status topic says. A server lists its goals in the order in which it accepted them. */
export const sumUpGoals = (
  goals: readonly { status: number }[],
): { liveGoals: number; wasAborted: boolean } => ({
  liveGoals: goals.filter(({ status }) => isLive(status)).length,
  wasAborted: GOAL_STATUSES[goals.at(-1)?.status ?? 0] === 'aborted',
});
