import type { Observable } from 'rxjs';
import type { Action } from './action.js';
import { isNav2Action } from './canceller.js';
import type { Nav2Event } from './nav2Event.js';
import type { Stack } from './stack.js';

export interface NewGoals {
  /** Goals are welcome while there is permission and no stop is under way, even before the gate opens. */
  setWelcome(isWelcome: boolean): void;
  /** Whether a goal is live that may be from before that. */
  hasStray(): boolean;
  /** Whether this event shows such a goal, or a server that may hold one unknown to us. */
  isSuspect(event: Nav2Event): boolean;
  /** When the oldest live goal that was welcome came; Infinity if there is none. */
  since(): number;
}

/** Tells a goal that was sent with permission from one that must not resume. */
export function createNewGoals(
  actions: readonly Action[],
  stack: Stack,
  events$: Observable<Nav2Event>,
): NewGoals {
  /** Actions that have been without a goal while we watched. Of the others an old one may turn up. */
  const swept = new Set<string>();
  const strays = new Set<string>();
  const welcomed = new Map<string, number>();
  let isWelcome = false;

  function hear(action: string, isAnyLive: boolean): void {
    if (!isAnyLive) {
      swept.add(action);
      strays.delete(action);
      welcomed.delete(action);
    } else if (!isWelcome || !swept.has(action)) strays.add(action);
    else if (!strays.has(action) && !welcomed.has(action)) welcomed.set(action, performance.now());
  }

  const isAllDown = (): boolean =>
    stack.all().every((server) => ['unconfigured', 'inactive'].includes(server.state()));

  events$.subscribe((event) => {
    if (event.type === 'goals') hear(event.action, event.liveGoals > 0);
    else if (event.type === 'cancelled' && event.goals === 0) swept.add(event.action);
    else if (event.type === 'transition' && isAllDown())
      for (const { name } of actions.filter(isNav2Action)) swept.add(name);
  });

  return {
    hasStray: () => strays.size > 0,
    since: () => Math.min(...welcomed.values()),

    setWelcome(next) {
      isWelcome = next;
      if (isWelcome) return;
      for (const action of welcomed.keys()) strays.add(action);
      welcomed.clear();
    },

    isSuspect(event) {
      if (event.type === 'goals') return strays.has(event.action);
      return event.type === 'actionFound' && !(isWelcome && swept.has(event.action));
    },
  };
}
