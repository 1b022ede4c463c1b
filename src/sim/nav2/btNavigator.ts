import type { GoalOutcome } from '../../ros/goalStatus.js';
import type { Waypoint } from '../motion.js';
import { createActionPart, type Job } from './actionPart.js';
import { createDelegate, type ChildGoal } from './delegate.js';
import type { Host } from './host.js';
import { STATE_IDS } from './lifecycle.js';
import type { LifecyclePart } from './serveLifecycle.js';

const TICK_MS = 10;
const REPLAN_MS = 1000;
const PLAN_MS = 1000;
const RECOVERY_ROUNDS = 2;

/** `halted`: the navigator's own goal was cancelled or given up, or it is being deactivated. */
type TreeStatus = 'success' | 'failure' | 'halted';

/**
 * Nav2's default tree: follow a path, replan each second, and answer a failure with recoveries that
 * move the robot. A child goal that somebody else cancels counts as a success.
 */
export function btNavigator(host: Host): LifecyclePart[] {
  const followPath = createDelegate(host, 'follow_path');
  // Paths are straight lines, so all that is asked of the planner is to be active.
  const planner = host.node.client('lifecycle_msgs/srv/GetState', 'planner_server/get_state');
  const time_allowance = { sec: 10, nanosec: 0 };
  const recoveries = [
    { start: createDelegate(host, 'spin'), goal: { target_yaw: 1.57, time_allowance } },
    { start: createDelegate(host, 'wait'), goal: { time: { sec: 5, nanosec: 0 } } },
    {
      start: createDelegate(host, 'backup'),
      goal: { target: { x: 0.3, y: 0, z: 0 }, speed: 0.15, time_allowance },
    },
  ];

  /** Ticks until there is a status. A child that is still running then is cancelled. */
  async function tick(
    job: Job<unknown>,
    child: () => ChildGoal | undefined,
    hasFailed = (): boolean => false,
  ): Promise<TreeStatus> {
    for (;;) {
      if (host.has('abandon_path') && child()) return 'halted';
      const isHalted = job.isCancelling() || job.isDeactivating();
      if (isHalted || hasFailed()) {
        child()?.cancel();
        return isHalted ? 'halted' : 'failure';
      }
      const outcome = child()?.outcome();
      if (outcome) return outcome === 'aborted' ? 'failure' : 'success';
      await job.sleep(TICK_MS);
    }
  }

  function drive(job: Job<unknown>, target: Waypoint): Promise<TreeStatus> {
    let following: ChildGoal | undefined;
    let plan: 'due' | 'pending' | 'ready' | 'failed' = 'due';
    let plannedAt = -Infinity;

    function replan(): boolean {
      if (plan === 'ready') [following, plan] = [followPath({ path: { poses: [target] } }), 'due'];
      if (plan === 'due' && performance.now() - plannedAt >= REPLAN_MS) {
        [plan, plannedAt] = ['pending', performance.now()];
        planner.call({}, PLAN_MS).then(
          ({ current_state }) =>
            (plan = current_state.id === STATE_IDS.active ? 'ready' : 'failed'),
          () => (plan = 'failed'),
        );
      }
      return plan === 'failed';
    }
    return tick(
      job,
      () => following,
      () => following?.outcome() === undefined && replan(),
    );
  }

  async function driveWithRecoveries(job: Job<unknown>, target: Waypoint): Promise<TreeStatus> {
    let status = await drive(job, target);
    for (const { start, goal } of Array.from(
      { length: RECOVERY_ROUNDS },
      () => recoveries,
    ).flat()) {
      if (status !== 'failure') break;
      const recovery = start(goal);
      status = await tick(job, () => recovery);
      if (status === 'success') status = await drive(job, target);
    }
    return status;
  }

  async function navigate(job: Job<unknown>, targets: Waypoint[]): Promise<GoalOutcome> {
    for (const target of targets) {
      const status = await driveWithRecoveries(job, target);
      if (status !== 'success') return job.isCancelling() ? 'canceled' : 'aborted';
    }
    return 'succeeded';
  }

  return [
    createActionPart<{ pose: Waypoint }>(host, 'navigate_to_pose', {
      work: (job) => navigate(job, [job.request.pose]),
    }),
    createActionPart<{ poses: Waypoint[] | { goals: Waypoint[] } }>(
      host,
      'navigate_through_poses',
      {
        // Kilted wraps the list.
        work: ({ request: { poses }, ...job }) =>
          navigate({ ...job, request: poses }, 'goals' in poses ? poses.goals : poses),
      },
    ),
  ];
}
