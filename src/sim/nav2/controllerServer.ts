import type { GoalOutcome } from '../../ros/goalStatus.js';
import {
  bearingTo,
  clamp,
  distanceTo,
  STILL,
  type Point,
  type Pose,
  type Velocity,
  type Waypoint,
} from '../motion.js';
import { createActionPart, type Job } from './actionPart.js';
import { followPose } from './followPose.js';
import type { Host } from './host.js';
import { createVelocityPart, UNSMOOTHED_TOPIC } from './velocityPart.js';
import type { LifecyclePart } from './serveLifecycle.js';

const CYCLE_MS = 50;
const TOP_SPEED: Velocity = { linear: 0.5, angular: 1 };
const GOAL_TOLERANCE = 0.25;

/** Undefined on arrival. */
function steer(pose: Pose, target: Point): Velocity | undefined {
  if (distanceTo(pose, target) < GOAL_TOLERANCE) return undefined;
  const bearing = bearingTo(pose, target);
  return {
    linear: TOP_SPEED.linear * Math.max(0, Math.cos(bearing)),
    angular: clamp(2 * bearing, TOP_SPEED.angular),
  };
}

/** Drives straight to the end of a path. It notices a cancel or a deactivation within a cycle, and sends one zero. */
export function controllerServer(host: Host): LifecyclePart[] {
  const velocity = createVelocityPart(host, UNSMOOTHED_TOPIC);
  const pose = followPose(host);

  async function follow(job: Job<{ path: { poses: Waypoint[] } }>): Promise<GoalOutcome> {
    const target = job.request.path.poses.at(-1)?.pose.position;
    while (target && !job.isDeactivating()) {
      if (job.isCancelling()) return 'canceled';
      const command = steer(pose(), target);
      if (!command) return 'succeeded';
      velocity.publish(command);
      await job.sleep(CYCLE_MS);
    }
    return 'aborted';
  }

  const followPath = createActionPart(host, 'follow_path', {
    hasOwnThread: true,
    work: (job: Parameters<typeof follow>[0]) => follow(job).finally(() => velocity.publish(STILL)),
  });
  return [followPath, { deactivate: () => velocity.publish(STILL) }, velocity];
}
