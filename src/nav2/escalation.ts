import { seconds } from '../interlock/rule.js';
import type { ControllerParameters } from '../config/controllerSchema.js';
import type { Nav2 } from './nav2.js';
import type { Nav2Event } from './nav2Event.js';
import { mayDrive } from './server.js';
import type { Logger } from '../ros/logger.js';

export interface Escalation {
  /** Says whether the statechart is in DEACTIVATING. */
  setStopping(isStopping: boolean, now: number): void;
  /** It ends by itself once the stop is confirmed. */
  nav2Problem: (now: number) => string | undefined;
  /** Whether it waits for a server that has left the graph, or else for an operator's word. */
  awaitsReset(): boolean;
  reset(): void;
}

/** Decides when a stop has failed: a goal lives on, or Nav2 makes no progress in going down. */
export function createEscalation(
  parameters: ControllerParameters,
  nav2: Nav2,
  log: Logger,
): Escalation {
  let stop: { since: number; movedAt: number; steps: Set<string>; isSlow: boolean } | undefined;
  let hasRisen = false;
  const limit = (): number => parameters.nav2_stop_timeout * 1000;

  /** PAUSE has to wait for a bring-up to end. Going round a server that is stuck is no progress. */
  function isProgress({ server, to }: Extract<Nav2Event, { type: 'transition' }>): boolean {
    if (to !== 'inactive') return to === 'active';
    const all = nav2.stack.all();
    const dueBefore = all.slice(all.findIndex(({ name }) => name === server) + 1);
    return !dueBefore.some((each) => nav2.stack.servers().includes(each) && mayDrive(each));
  }

  // Each server buys time once on its way up, and once on its way down.
  nav2.events$.subscribe((event) => {
    if (!stop || event.type !== 'transition' || !isProgress(event)) return;
    const [step, now] = [`${event.server} ${event.to}`, performance.now()];
    if (!stop.steps.has(step) && !nav2.hasLiveGoals() && !nav2Problem(now)) stop.movedAt = now;
    stop.steps.add(step);
  });

  // A server that hangs leaves the graph after a while, just as one that has died.
  const awaitsReset = (): boolean => hasRisen && nav2.vanished().length > 0;

  function nav2Problem(now: number): string | undefined {
    const problem =
      whyOverdue(now) ??
      (awaitsReset()
        ? `${nav2.vanished().join(', ')} left the graph without having been seen to stop`
        : undefined);
    hasRisen = problem !== undefined;
    return problem;
  }

  function whyOverdue(now: number): string | undefined {
    if (!stop) return undefined;
    const isAnyHung = nav2.stack
      .servers()
      .some((server) => server.isLost() && !server.isAnswering() && mayDrive(server));
    const culprits =
      now - (isAnyHung ? stop.since : stop.movedAt) >= limit() ? nav2.whyNotDown() : [];
    if (culprits.length === 0) return undefined;
    return `Nav2 did not stop within ${seconds(limit())}: ${culprits.join(', ')}`;
  }

  function begin(now: number): NonNullable<typeof stop> {
    const active = nav2.stack.all().filter(mayDrive);
    const steps = new Set(active.map(({ name }) => `${name} active`));
    return { since: now, movedAt: now, steps, isSlow: false };
  }

  return {
    nav2Problem,
    awaitsReset,
    reset: () => (hasRisen = false),

    setStopping(isStopping, now) {
      stop = isStopping ? (stop ?? begin(now)) : undefined;
      if (!stop || stop.isSlow || now - stop.since < limit()) return;
      stop.isSlow = true;
      const culprits = nav2.whyNotDown().join(', ');
      if (culprits && !nav2Problem(now))
        log.warn(`Nav2 is slow to stop, but no goal is live and it makes progress: ${culprits}`);
    },
  };
}
