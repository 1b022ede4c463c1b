import type { GoalOutcome } from '../../ros/goalStatus.js';
import {
  ahead,
  bearingTo,
  distanceTo,
  fromPoseMessage,
  STILL,
  toWaypoint,
  type Pose,
  type Velocity,
  type Waypoint,
} from '../motion.js';
import { createActionPart, type Job } from './actionPart.js';
import { createDelegate } from './delegate.js';
import { followPose } from './followPose.js';
import type { Host } from './host.js';
import type { LifecyclePart } from './serveLifecycle.js';

const CYCLE_MS = 50;
// Nav2's defaults.
const STAGING_OFFSET = -0.7;
const STAGING_TOLERANCE = 0.5;
const DOCKED_WITHIN = 0.05;
const APPROACH_SPEED = 0.25;
const APPROACH_MS = 30_000;

type DockJob = Job<{ dock_pose: Waypoint } | { pose: Waypoint }>;

/** Has the navigator bring the robot to the staging pose, unless it is near, and drives the rest itself. */
export function docking(host: Host, publish: (velocity: Velocity) => void): LifecyclePart {
  const navigateToPose = createDelegate(host, 'navigate_to_pose');
  const pose = followPose(host);

  async function stage(job: DockJob, staging: Pose): Promise<boolean> {
    if (distanceTo(pose(), staging) < STAGING_TOLERANCE) return true;
    const leg = navigateToPose({ pose: toWaypoint(staging) });
    while (!leg.outcome() && !job.isCancelling()) await job.sleep(CYCLE_MS);
    leg.cancel();
    return leg.outcome() === 'succeeded';
  }

  async function approach(job: DockJob, dock: Pose): Promise<boolean> {
    const endAt = performance.now() + APPROACH_MS;
    const isDocked = (): boolean => distanceTo(pose(), dock) < DOCKED_WITHIN;
    while (!isDocked() && !job.isCancelling() && performance.now() < endAt) {
      publish({ linear: APPROACH_SPEED, angular: bearingTo(pose(), dock) });
      await job.sleep(CYCLE_MS);
    }
    publish(STILL);
    return isDocked();
  }

  async function work(job: DockJob): Promise<GoalOutcome> {
    const { request } = job;
    const dock = fromPoseMessage(('dock_pose' in request ? request.dock_pose : request.pose).pose);
    if ((await stage(job, ahead(dock, STAGING_OFFSET))) && (await approach(job, dock)))
      return 'succeeded';
    return job.isCancelling() ? 'canceled' : 'aborted';
  }

  return createActionPart(host, 'dock_robot', { work });
}
