import { seconds, type Finding } from '../rule.js';

/** A navigator's own cancel of its child takes far less. */
const ORPHAN_MS = 1000;
/** Two status topics can show events this far out of order. */
export const SKEW_MS = 300;

export interface NavigationGoals {
  /** Live goals of follow_path. A new goal that displaces another shows as a rise. */
  following: number;
  isNavigating: boolean;
  /** Whether the last navigation ended by an abort, which can leave a goal in flight. */
  wasAborted: boolean;
}

export interface OrphanWatch {
  see(goals: NavigationGoals, now: number): void;
  finding: (now: number) => Finding | undefined;
}

/** Notices a follow_path goal that outlives the navigation that sent it. One sent directly has no parent. */
export function createOrphanWatch(): OrphanWatch {
  let before: NavigationGoals = { following: 0, isNavigating: false, wasAborted: false };
  let followedAt = -Infinity;
  let navigationEndedAt = -Infinity;
  let hasParent = false;

  return {
    see(goals, now) {
      if (before.isNavigating && !goals.isNavigating) navigationEndedAt = now;
      if (goals.following > before.following) {
        followedAt = now;
        hasParent = goals.wasAborted && now - navigationEndedAt < SKEW_MS;
      }
      if (goals.isNavigating && now - followedAt < SKEW_MS) hasParent = true;
      before = goals;
    },

    finding(now) {
      const aloneFor = now - navigationEndedAt;
      if (!hasParent || before.following === 0 || before.isNavigating || aloneFor < ORPHAN_MS)
        return undefined;
      return {
        kind: 'bad',
        text: `follow_path drives on, ${seconds(aloneFor)} after its navigation ended`,
      };
    },
  };
}
