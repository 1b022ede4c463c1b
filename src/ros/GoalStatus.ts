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

export const isLive = (status: GoalStatus): boolean =>
  status === 'accepted' || status === 'executing' || status === 'canceling';
