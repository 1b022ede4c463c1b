import type { GoalOutcome } from '../../ros/goalStatus.js';
import type { Stamp, Vector3 } from '../../ros/messages.js';
import { STILL, type Velocity } from '../motion.js';
import { createActionPart, type Job } from './actionPart.js';
import { docking } from './docking.js';
import type { Host } from './host.js';
import { createVelocityPart, UNSMOOTHED_TOPIC } from './velocityPart.js';
import type { LifecyclePart } from './serveLifecycle.js';

const CYCLE_MS = 100;
const SPIN_SPEED = 1;

type Allowance = { time_allowance?: Stamp };

const toSeconds = (duration?: Stamp): number =>
  duration ? duration.sec + duration.nanosec / 1e9 : 0;

/** Spins, backs up, waits and docks. Deactivation mutes it, sends no zero, and blocks until the behavior is over. */
export function behaviorServer(host: Host): LifecyclePart[] {
  const velocity = createVelocityPart(host, UNSMOOTHED_TOPIC);

  async function behave(
    job: Job<object & Allowance>,
    seconds: number,
    command?: Velocity,
  ): Promise<GoalOutcome> {
    const allowed = toSeconds(job.request.time_allowance) || Infinity;
    const endAt = performance.now() + 1000 * Math.min(seconds, allowed);
    while (performance.now() < endAt && !job.isCancelling()) {
      if (command) velocity.publish(command);
      await job.sleep(CYCLE_MS);
    }
    velocity.publish(STILL);
    if (job.isCancelling()) return 'canceled';
    return seconds <= allowed ? 'succeeded' : 'aborted';
  }

  return [
    velocity,
    docking(host, (command) => velocity.publish(command)),
    createActionPart<{ target_yaw: number } & Allowance>(host, 'spin', {
      work(job) {
        const yaw = job.request.target_yaw;
        return behave(job, Math.abs(yaw) / SPIN_SPEED, {
          linear: 0,
          angular: Math.sign(yaw) * SPIN_SPEED,
        });
      },
    }),
    createActionPart<{ target: Vector3; speed: number } & Allowance>(host, 'backup', {
      work(job) {
        const { target, speed } = job.request;
        return behave(job, Math.abs(target.x / speed), { linear: -Math.abs(speed), angular: 0 });
      },
    }),
    createActionPart<{ time: Stamp }>(host, 'wait', {
      work: (job) => behave(job, toSeconds(job.request.time)),
    }),
  ];
}
