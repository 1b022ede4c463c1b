import { createOrphanWatch, type OrphanWatch } from '../interlock/checks/orphanGoal.js';
import type { Nav2Activity } from '../interlock/holdLimits.js';
import type { Action } from '../nav2/action.js';
import type { Nav2 } from '../nav2/nav2.js';
import type { CommandWatch } from '../interlock/checks/commandWatch.js';

const NAVIGATORS = ['navigate_to_pose', 'navigate_through_poses'];
/** Not `wait`, which only a spin or a reversal follows, and not assisted_teleop, which a person steers. */
const MANOEUVRES = [
  'spin',
  'backup',
  'drive_on_heading',
  'dock_robot',
  'undock_robot',
  'follow_object',
];
/** The smoother goes on commanding for a while after follow_path has ended. */
const TAIL_MS = 1000;

export interface Nav2Watch {
  activity(now: number): Nav2Activity;
  orphan: OrphanWatch['finding'];
  /** Why Nav2 may be dead, although it is too early to say. */
  doubt: () => string | undefined;
}

/** Reads from Nav2's goals what the rules need to know of it. */
export function watchNav2(nav2: Nav2, commands: CommandWatch): Nav2Watch {
  const named = (names: string[]): Action[] =>
    nav2.actions.filter(({ name }) => names.includes(name.slice(name.lastIndexOf('/') + 1)));
  const isLive = (action: Action): boolean => action.liveGoals() > 0;
  const [followers, navigators, manoeuvres] = [
    named(['follow_path']),
    named(NAVIGATORS),
    named(MANOEUVRES),
  ];
  const orphans = createOrphanWatch();
  let following = 0;
  let followedUntil = -Infinity;
  let wasAborted = false;

  nav2.events$.subscribe((event) => {
    if (event.type !== 'goals') return;
    const now = performance.now();
    if (following > 0) followedUntil = now;
    following = followers.reduce((sum, action) => sum + action.liveGoals(), 0);
    const navigator = navigators.find(({ name }) => name === event.action);
    if (navigator) wasAborted = navigator.wasAborted();
    orphans.see({ following, isNavigating: navigators.some(isLive), wasAborted }, now);
  });

  return {
    orphan: orphans.finding,
    doubt() {
      const overdue = nav2.stack.all().find((server) => server.isOverdue());
      return overdue && `${overdue.name} is overdue with its answer, and may have died`;
    },
    activity: (now) => ({
      isPushing:
        following > 0 || (commands.activity(now) === 'moving' && now - followedUntil > TAIL_MS),
      manoeuvre: manoeuvres.find(isLive)?.name,
    }),
  };
}
