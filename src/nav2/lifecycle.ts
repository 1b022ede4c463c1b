import {
  filter,
  firstValueFrom,
  from,
  interval,
  map,
  race,
  startWith,
  switchMap,
  timer,
  type Observable,
} from 'rxjs';
import type { BringUpResult } from '../../machines/safetyMachine.js';
import type { Manager } from './manager.js';
import type { Server, ServerState } from './server.js';
import { MANAGER_SEARCH_MS, type Stack } from './stack.js';
import type { Nav2Event } from './nav2Event.js';
import { waitFor, within } from './waitFor.js';

const READ_MS = 500;
const DEACTIVATE_MS = 1000;
const ACTIVATE_MS = 10_000;
/** A manager counts as stuck when no server has moved for this long, or has taken the second in all. */
const STOP_PATIENCE = { still: 2000, total: 10_000 };
const START_PATIENCE = { still: ACTIVATE_MS, total: 120_000 };
/** Autostart, and the restart after a broken bond, both begin within this. */
const OTHERS_START_MS = 2000;

/**
 * A manager waits for ever for a server that died in a transition. One that has been silent this long,
 * with every server idle, is gone round.
 */
const WEDGED_MS = 6000;

const AT_EASE: ServerState[] = ['absent', 'unconfigured', 'inactive', 'finalized'];

/** The steps of activation and deactivation. None rejects, and none is believed: `read` tells the truth. */
export interface Lifecycle {
  read(): Promise<void>;
  putDown(isRetry: boolean, signal: AbortSignal): Promise<void>;
  bringUp(signal: AbortSignal): Promise<BringUpResult>;
}

export function createLifecycle(stack: Stack, events$: Observable<Nav2Event>): Lifecycle {
  const transitions$ = events$.pipe(filter(({ type }) => type === 'transition'));
  const isAny = (state: ServerState): boolean =>
    stack.servers().some((server) => server.state() === state);

  /** Only a whole PAUSE drops the manager's bonds. Once Nav2 is up, one left over makes it reset Nav2. */
  let bonds: 'dropped' | 'left over' | 'unknown' = 'unknown';
  transitions$.subscribe(() => {
    if (bonds === 'dropped' && isAny('active')) bonds = 'unknown';
  });

  async function pause(manager: Manager): Promise<boolean> {
    const hasPaused = await patiently(manager.send('PAUSE'), STOP_PATIENCE);
    bonds = hasPaused ? 'dropped' : 'left over';
    return hasPaused;
  }

  async function read(servers: Server[] = stack.servers()): Promise<void> {
    await within(READ_MS, Promise.all(servers.map((server) => server.read())));
  }

  /** Waits for the manager for as long as it makes progress. */
  function patiently(
    answer: Promise<boolean>,
    { still, total }: typeof STOP_PATIENCE,
  ): Promise<boolean> {
    const stuck$ = transitions$.pipe(
      startWith(undefined),
      switchMap(() => timer(still)),
    );
    return firstValueFrom(race(from(answer), race(stuck$, timer(total)).pipe(map(() => false))));
  }

  async function putDown(isRetry: boolean, signal: AbortSignal): Promise<void> {
    stack.poll(performance.now());
    const isAtEase = stack.servers().every((server) => AT_EASE.includes(server.state()));
    if (isAtEase && !stack.manager()?.isRaising()) return;
    const isKnown = (): boolean =>
      stack.isDecided(performance.now()) && stack.manager()?.takesCommands() !== false;
    await waitFor(interval(50), isKnown, MANAGER_SEARCH_MS);
    if (signal.aborted) return;

    const manager = stack.manager();
    if (manager && stack.mode() === 'manager') {
      // Once PAUSE has begun, or is next in the queue, bonds are not checked: the walk below is safe.
      const hasPaused = await pause(manager);
      if (hasPaused && !isRetry) return;
    } else if (manager) {
      // Pulling a server from under a bring-up would abort that, and leave the rest of Nav2 down.
      await patiently(manager.finish(), STOP_PATIENCE);
    }

    await read();
    for (const server of stack.servers().toReversed()) {
      if (!signal.aborted && server.state() === 'active')
        await server.request('deactivate', DEACTIVATE_MS);
    }
  }

  /** Whether any server begins a transition within the time. */
  const seesTransition = (deadlineMs: number): Promise<boolean> =>
    firstValueFrom(
      race(transitions$.pipe(map(() => true)), timer(deadlineMs).pipe(map(() => false))),
    );

  async function bringUp(signal: AbortSignal): Promise<BringUpResult> {
    const manager = stack.manager();
    const isIdle = manager !== undefined && (await patiently(manager.finish(), STOP_PATIENCE));
    const isWedged = manager !== undefined && manager.silentFor(performance.now()) >= WEDGED_MS;
    const viaManager = stack.mode() === 'manager' && !isWedged;
    await read();
    if ((viaManager && !isIdle) || !stack.servers().every(isReachable)) return 'busy';
    if (stack.servers().every((server) => server.state() === 'active')) return 'tried';

    // A second STARTUP behind the manager's own would fail, and switch its bond check off.
    if (manager && isAny('unconfigured') && (await seesTransition(OTHERS_START_MS))) return 'busy';
    if (signal.aborted) return 'busy';

    if (manager && viaManager) await raiseThrough(manager, signal);
    else await raiseDirectly(signal);
    return 'tried';
  }

  async function raiseThrough(manager: Manager, signal: AbortSignal): Promise<void> {
    if (isAny('unconfigured')) {
      const hasStarted = await patiently(manager.send('STARTUP'), START_PATIENCE);
      // An unconfigured server fails PAUSE, so that comes second: before the next bond check.
      if (!hasStarted || bonds !== 'left over' || signal.aborted) return;
    }
    if (bonds !== 'dropped') {
      // Silence is no refusal: the reply may have been lost.
      const hasFailed = !(await pause(manager)) && manager.silentFor(performance.now()) === 0;
      if (hasFailed || signal.aborted) return;
    }
    await patiently(manager.send('RESUME'), START_PATIENCE);
  }

  async function raiseDirectly(signal: AbortSignal): Promise<void> {
    for (const [transition, start, goals] of [
      ['configure', 'unconfigured', ['inactive', 'active']],
      ['activate', 'inactive', ['active']],
    ] as const) {
      for (const server of stack.servers()) {
        if (signal.aborted) return;
        if (server.state() !== start) continue;
        const hasArrived = (): boolean => goals.some((goal) => goal === server.state());
        // The event also ends the wait, since the reply can be lost.
        await Promise.race([
          server.request(transition, ACTIVATE_MS),
          waitFor(events$, hasArrived, ACTIVATE_MS),
        ]);
        await read([server]);
        if (!hasArrived()) return;
      }
    }
  }

  return { read: () => read(), putDown, bringUp };
}

/** Whether it could be asked for a transition now. */
export const isReachable = (server: Server): boolean =>
  server.isAnswering() && ['unconfigured', 'inactive', 'active'].includes(server.state());
