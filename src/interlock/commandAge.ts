import { createDelayEstimator, type DelayEstimator } from './delayEstimator.js';

/** A stamped command's own time and ROS's, in milliseconds. */
export interface Stamps {
  stamp: number;
  rosTime: number;
}

/** Returns a function that tells how old each command of one topic is. A zero stamp has no age. */
export function createCommandAges(isSimTime: boolean): (stamps: Stamps, now: number) => number {
  let delayOf: DelayEstimator | undefined;
  return ({ stamp, rosTime }, monotonic) => {
    if (stamp <= 0) return 0;
    // A simulator's clock need not run at the speed of ours.
    const now = isSimTime ? rosTime : monotonic;
    delayOf ??= createDelayEstimator(now - rosTime, false);
    return delayOf(stamp, now, now);
  };
}
