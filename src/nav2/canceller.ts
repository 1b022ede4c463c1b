import type { Observable } from 'rxjs';
import type { Action } from './action.js';
import { waitFor, within } from './waitFor.js';

/** Nav2 ends a goal within 45 ms, and two such waits still leave room in the 200 ms budget. */
const TIER_WAIT_MS = 60;
const REPLY_WAIT_MS = 200;

// A tier sends goals to those below it. Cancelled from below, a route starts its next waypoint and a
// navigator reports success without having arrived.
const TIERS = [
  ['follow_waypoints', 'follow_gps_waypoints', 'dock_robot', 'undock_robot', 'follow_object'],
  ['navigate_to_pose', 'navigate_through_poses'],
  [
    'follow_path',
    'spin',
    'backup',
    'drive_on_heading',
    'assisted_teleop',
    'wait',
    'compute_and_track_route',
  ],
];

/** An action that is not Nav2's most likely commands Nav2, so it comes first. */
const tierOf = ({ name }: Action): number =>
  TIERS.findIndex((tier) => tier.includes(name.slice(name.lastIndexOf('/') + 1)));

export const isNav2Action = (action: Action): boolean => tierOf(action) >= 0;

/** Returns a function that cancels every goal, top tier first. Rounds never overlap, which keeps the order. */
export function createCanceller(
  actions: readonly Action[],
  changes$: Observable<unknown>,
): () => Promise<void> {
  const tiers = [-1, ...TIERS.keys()].map((tier) =>
    actions.filter((action) => tierOf(action) === tier),
  );
  let running: Promise<void> | undefined;
  let queued: Promise<void> | undefined;

  async function round(): Promise<void> {
    const replies: Promise<void>[] = [];
    for (const tier of tiers) {
      const hasEnded = (): boolean => tier.every((action) => action.liveGoals() === 0);
      // Every action is asked, since a goal may be live that we have not been told of yet.
      const busyFirst = tier.toSorted((a, b) => b.liveGoals() - a.liveGoals());
      replies.push(...busyFirst.map((action) => action.cancelAll()));
      if (!hasEnded()) await waitFor(changes$, hasEnded, TIER_WAIT_MS);
    }
    await within(REPLY_WAIT_MS, Promise.all(replies));
  }

  return function cancelGoals(): Promise<void> {
    if (!running) return (running = round().finally(() => (running = undefined)));
    return (queued ??= running.then(() => {
      queued = undefined;
      return cancelGoals();
    }));
  };
}
