import type { GoalOutcome } from '../../ros/goalStatus.js';
import type { Waypoint } from '../motion.js';
import { createActionPart, type Job } from './actionPart.js';
import { createDelegate } from './delegate.js';
import type { Host } from './host.js';
import type { LifecyclePart } from './serveLifecycle.js';

const CYCLE_MS = 50;
/** Between two waypoints no navigation goal is live for this long. */
const PAUSE_MS = 850;

/** Whatever ends one waypoint, it sends the next. It never notices deactivation, which blocks for the rest of the route. */
export function waypointFollower(host: Host): LifecyclePart[] {
  const navigateToPose = createDelegate(host, 'navigate_to_pose');

  async function work(
    job: Job<{ poses: Waypoint[]; number_of_loops?: number }>,
  ): Promise<GoalOutcome> {
    const { poses, number_of_loops: loops = 0 } = job.request;
    for (let loop = 0; loop <= loops; loop++) {
      for (const pose of poses) {
        const leg = navigateToPose({ pose });
        while (!leg.outcome() && !job.isCancelling()) await job.sleep(CYCLE_MS);
        leg.cancel();
        for (let paused = 0; paused < PAUSE_MS && !job.isCancelling(); paused += CYCLE_MS)
          await job.sleep(CYCLE_MS);
        if (job.isCancelling()) return 'canceled';
      }
    }
    return 'succeeded';
  }

  return [createActionPart(host, 'follow_waypoints', { work })];
}
