import type { Nav2Activity } from '../holdLimits.js';
import type { Finding } from '../rule.js';
import type { CommandWatch } from './commandWatch.js';
import { createOrphanWatch, SKEW_MS } from './orphanGoal.js';

const NAVIGATORS = ['navigate_to_pose', 'navigate_through_poses'];
/** Not `wait`, which only a spin or a reversal follows, and not assisted_teleop, which a person steers. */
const MANOEUVRES = ['spin', 'backup', 'drive_on_heading', 'undock_robot', 'follow_object'];
/** The smoother goes on commanding for a while after follow_path has ended. */
const TAIL_MS = 1000;

/** What an action's status topic has just said. */
export interface GoalStatus {
  action: string;
  liveGoals: number;
  /** Whether its newest goal has ended, and as aborted. */
  wasAborted: boolean;
}

export interface GoalWatch {
  /** Returns whether this may be somebody's new goal, rather than a navigator's new plan. */
  see(status: GoalStatus, now: number): boolean;
  activity(now: number): Nav2Activity;
  /** Whether the last goal has just ended, and its commands with it. */
  isOver(now: number): boolean;
  orphan: (now: number) => Finding | undefined;
  docking: (now: number) => Finding | undefined;
}

const baseNameOf = (action: string): string => action.slice(action.lastIndexOf('/') + 1);

/** Reads from Nav2's goals what the rules need to know of it. */
export function createGoalWatch(commands: Pick<CommandWatch, 'activity'>): GoalWatch {
  const live = new Map<string, number>();
  const orphans = createOrphanWatch();
  let followedUntil = -Infinity;
  let navigation = { lastHeardAt: -Infinity, wasAborted: false };
  let liveUntil = -Infinity;
  let dockBeganAt = -Infinity;
  /** Since when the docking server has been driving by itself, or may have. */
  let approachingSince: number | undefined;

  const countOf = (names: readonly string[]): number =>
    [...live].reduce(
      (sum, [action, goals]) => sum + (names.includes(baseNameOf(action)) ? goals : 0),
      0,
    );
  const isLive = (name: string): boolean => countOf([name]) > 0;
  const isNavigating = (): boolean => countOf(NAVIGATORS) > 0;
  /** Until then, the drive to the staging pose may be about to begin. */
  const isApproaching = (now: number): boolean => now - (approachingSince ?? now) >= SKEW_MS;

  return {
    orphan: orphans.finding,
    isOver: (now) =>
      live.size === 0 && now - liveUntil < 2 * TAIL_MS && commands.activity(now) !== 'moving',

    see({ action, liveGoals, wasAborted }, now) {
      const name = baseNameOf(action);
      if (isLive('follow_path')) followedUntil = now;
      if (live.size > 0) liveUntil = now;
      // A goal that displaces another is accepted before that one ends, so it too shows as a rise.
      const isNew = liveGoals > (live.get(action) ?? 0);
      if (name === 'dock_robot' && !live.has(action)) dockBeganAt = now;
      if (NAVIGATORS.includes(name)) navigation = { lastHeardAt: now, wasAborted };
      if (liveGoals > 0) live.set(action, liveGoals);
      else live.delete(action);

      const following = countOf(['follow_path']);
      orphans.see(
        { following, isNavigating: isNavigating(), wasAborted: navigation.wasAborted },
        now,
      );
      // A navigation that is older than the docking is a tree that docks.
      const isStaging = isNavigating() && navigation.lastHeardAt > dockBeganAt - SKEW_MS;
      const mayApproach = isLive('dock_robot') && !isStaging && following === 0;
      approachingSince = mayApproach ? (approachingSince ?? now) : undefined;
      return isNew && !(name === 'follow_path' && isNavigating());
    },

    activity(now) {
      const name = isApproaching(now) ? 'dock_robot' : MANOEUVRES.find(isLive);
      return {
        hasGoal: live.size > 0,
        isPushing:
          isLive('follow_path') ||
          (commands.activity(now) === 'moving' && now - followedUntil > TAIL_MS),
        manoeuvre: name === undefined ? undefined : { name, isUnderTree: isNavigating() },
      };
    },

    docking(now) {
      if (isLive('undock_robot') && !isLive('follow_path'))
        return { kind: 'bad', text: 'the robot is undocking', isDefinite: true };
      if (approachingSince === undefined) return undefined;
      return { kind: 'bad', text: 'the robot is docking', isDefinite: isApproaching(now) };
    },
  };
}
