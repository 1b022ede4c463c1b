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
