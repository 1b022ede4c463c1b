import { filter, firstValueFrom, from, map, race, startWith, switchMap, timer } from 'rxjs';
import type { Observable } from 'rxjs';
import type { Ownership } from './ownership.js';
import type { Nav2Event } from './nav2Event.js';
import type { Server } from './server.js';
import type { Stack } from './stack.js';
import { within } from './waitFor.js';

const READ_MS = 500;
/** A manager counts as stuck when no server has moved for this long. */
export const STILL_MS = 2000;
/** Or when it has taken this long in all. */
const TOTAL_MS = 120_000;
/** An answer that took longer may have waited in our queue, and say nothing of the present. */
const FRESH_MS = 100;
const MAX_ROUNDS = 5;

export interface Surveyor {
  /** Asks servers for their states, and waits a moment for those that are not known to be dead. */
  read(servers?: readonly Server[]): Promise<void>;
  /** Waits for the manager for as long as it makes progress. Resolves to nothing if it is stuck. */
  patiently<Answer>(answer: Promise<Answer>, stillMs: number): Promise<Answer | undefined>;
  /** Whether any server begins or ends a transition within the time. */
  seesTransition(deadlineMs: number): Promise<boolean>;
  /**
   * Lets the manager finish, reads every state, and has it concluded whose Nav2 is. Resolves to
   * nothing unless the manager is idle at that moment. Only then may it be sent a command: one that
   * waits in its queue behind a SHUTDOWN crashes it, and its whole container.
   */
  survey(): Promise<{ isActive: boolean } | undefined>;
}

/** Finds out how things stand with Nav2. It changes nothing there. */
export function createSurveyor(
  stack: Stack,
  ownership: Ownership,
  events$: Observable<Nav2Event>,
): Surveyor {
  const transitions$ = events$.pipe(filter(({ type }) => type === 'transition'));
  let changes = 0;
  events$.subscribe(({ type }) => {
    if (type === 'transition' || type === 'request') changes++;
  });

  async function read(servers: readonly Server[] = stack.all()): Promise<void> {
    const answers = servers.flatMap((server) => {
      const answer = server.read();
      return server.isLost() && !server.isAnswering() ? [] : [answer];
    });
    await within(READ_MS, Promise.all(answers));
  }

  function patiently<Answer>(
    answer: Promise<Answer>,
    stillMs: number,
  ): Promise<Answer | undefined> {
    const stuck$ = transitions$.pipe(
      startWith(undefined),
      switchMap(() => timer(stillMs)),
    );
    const givenUp$ = race(stuck$, timer(TOTAL_MS)).pipe(map(() => undefined));
    return firstValueFrom(race(from(answer), givenUp$));
  }

  async function survey(): ReturnType<Surveyor['survey']> {
    const manager = stack.manager();
    if (!manager) {
      await read();
      const isUnmanaged = stack.mode() === 'direct' && !stack.manager();
      if (isUnmanaged && stack.isDecided(performance.now())) ownership.concludeWithoutManager();
      return undefined;
    }
    let idle = await patiently(manager.finish(), STILL_MS);
    for (let round = 0; idle && round < MAX_ROUNDS; round++) {
      const changesBefore = changes;
      await read();
      // A killed manager stays in the graph, so this may be that of a new launch.
      if (stack.all().every((server) => server.state() === 'unconfigured'))
        await manager.readSettings();
      // It may have gone on to somebody's next command meanwhile.
      const askedAt = performance.now();
      idle = await patiently(manager.finish(), STILL_MS);
      const isFresh = performance.now() - askedAt < FRESH_MS || round === MAX_ROUNDS - 1;
      if (idle && isFresh && changes === changesBefore) {
        ownership.conclude(manager, idle.isActive);
        return idle;
      }
    }
    return undefined;
  }

  return {
    read,
    patiently,
    survey,
    seesTransition: (deadlineMs) =>
      firstValueFrom(
        race(transitions$.pipe(map(() => true)), timer(deadlineMs).pipe(map(() => false))),
      ),
  };
}
