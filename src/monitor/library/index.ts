export {
  createRetryingActionClient,
  type RetryingActionClient,
} from './createRetryingActionClient.js';
export {
  createRetryingServiceClient,
  type RetryingServiceClient,
} from './createRetryingServiceClient.js';
export type { WatchdogState } from './createWatchdog.js';
export {
  createWatchdogTimer,
  type WatchdogTimer,
  type WatchdogTimerOptions,
} from './createWatchdogTimer.js';
export type { RetryOptions } from './retry.js';
