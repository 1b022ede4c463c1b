export { createRetryingActionClient, type GoalSender } from './retryingActionClient.js';
export {
  createRetryingServiceClient,
  type RequestSender,
  type RetryingServiceClient,
} from './retryingServiceClient.js';
export type { WatchdogState } from './watchdog.js';
export {
  createWatchdogTimer,
  type WatchdogTimer,
  type WatchdogTimerOptions,
} from './watchdogTimer.js';
export type { RetryOptions } from './retry.js';
export type { RetryingActionClient } from './retryGoals.js';
