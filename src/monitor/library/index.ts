export { createRetryingActionClient, type GoalSender } from './createRetryingActionClient.js';
export {
  createRetryingServiceClient,
  type RequestSender,
  type RetryingServiceClient,
} from './createRetryingServiceClient.js';
export type { WatchdogState } from './createWatchdog.js';
export {
  createWatchdogTimer,
  type WatchdogTimer,
  type WatchdogTimerOptions,
} from './createWatchdogTimer.js';
export type { RetryOptions } from './retry.js';
export type { RetryingActionClient } from './retryGoals.js';
