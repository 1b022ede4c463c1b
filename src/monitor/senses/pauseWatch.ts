/** A clock that stands still for this much longer than it did last time has been paused. */
const SLACK_MS = 60;
/** The controller holds the robot after 0.3 s, so no longer step counts as the clock's usual one. */
const LONGEST_STEP_MS = 240;

export interface PauseWatch {
  /**
   * Returns since when ROS time has stood still, if that is a pause. `stall` is the length of a
   * stall of our own that ends now, in which the clock could not be heard.
   */
  look(rosTime: number, now: number, stall: number): number | undefined;
}

/** Notices that a simulator is paused. One whose clock has never run is not. */
export function createPauseWatch(): PauseWatch {
  let time = 0;
  let changedAt = Infinity;
  let stillFor = 0;
  let usualStep = LONGEST_STEP_MS;

  return {
    look(rosTime, now, stall) {
      if (rosTime !== time) {
        const wasPaused = stillFor > usualStep + SLACK_MS;
        // One long step is a pause. If they go on, the clock has become slower.
        const longest = wasPaused ? usualStep + SLACK_MS : stillFor;
        usualStep = Math.min(LONGEST_STEP_MS, Math.max(longest, 0.9 * usualStep));
        [time, changedAt, stillFor] = [rosTime, now, 0];
        return undefined;
      }
      changedAt += stall;
      stillFor = Math.max(0, now - changedAt);
      return stillFor > usualStep + SLACK_MS ? changedAt : undefined;
    },
  };
}
