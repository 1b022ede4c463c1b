import { seconds } from '../interlock/rule.js';
import type { ControllerParameters } from '../config/controllerSchema.js';
import type { Nav2 } from '../nav2/nav2.js';

export interface Escalation {
  /** Says whether the statechart is in DEACTIVATING. */
  setStopping(isStopping: boolean, now: number): void;
  /** It ends by itself once the stop is confirmed. */
  nav2Problem(now: number): string | undefined;
}

/** Decides when a stop has failed because Nav2 would not go down in time. */
export function createEscalation(parameters: ControllerParameters, nav2: Nav2): Escalation {
  let stop: { since: number; seenActive: Set<string> } | undefined;

  const activeServers = (): string[] =>
    nav2.stack
      .servers()
      .filter((server) => server.state() === 'active')
      .map(({ name }) => name);

  function nav2Problem(now: number): string | undefined {
    if (!stop) return undefined;
    // PAUSE has to wait for a bring-up to end. Each server that comes up buys that time once.
    for (const name of activeServers()) {
      if (!stop.seenActive.has(name) && !nav2.hasLiveGoals()) stop.since = now;
      stop.seenActive.add(name);
    }
    const limit = parameters.nav2_stop_timeout * 1000;
    const culprits = now - stop.since >= limit ? nav2.whyNotDown() : [];
    return culprits.length > 0
      ? `Nav2 did not stop within ${seconds(limit)}: ${culprits.join(', ')}`
      : undefined;
  }

  return {
    setStopping(isStopping, now) {
      stop = isStopping
        ? (stop ?? { since: now, seenActive: new Set(activeServers()) })
        : undefined;
    },

    nav2Problem,
  };
}
