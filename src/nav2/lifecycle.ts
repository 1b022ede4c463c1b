import { interval, type Observable } from 'rxjs';
import type { BringUpResult } from '../../machines/safetyMachine.js';
import type { Ownership } from './ownership.js';
import { isOurs } from './custody.js';
import type { Manager } from './manager.js';
import type { Nav2Event } from './nav2Event.js';
import { isReachable, type Server } from './server.js';
import type { ServerState } from './serverState.js';
import { MANAGER_SEARCH_MS, type Stack } from './stack.js';
import { STILL_MS, type Surveyor } from './survey.js';
import { waitFor } from './waitFor.js';

const DEACTIVATE_MS = 1000;
const ACTIVATE_MS = 10_000;
/** The manager's own restart after a broken bond begins within this. */
const OWN_RESTART_MS = 2000;

/**
 * A manager waits for ever for a server that died in a transition. One that has been silent this long,
 * with every server idle, is gone round.
 */
const WEDGED_MS = 6000;

const AT_EASE: ServerState[] = ['absent', 'unconfigured', 'inactive', 'finalized'];
const WAY_UP = {
  configure: { start: 'unconfigured', goals: ['inactive', 'active'] },
  activate: { start: 'inactive', goals: ['active'] },
} as const;

/** The steps of activation and deactivation. None rejects, and none is believed: only states are. */
export interface Lifecycle {
  putDown(isRetry: boolean, signal: AbortSignal): Promise<void>;
  bringUp(signal: AbortSignal): Promise<BringUpResult>;
}

export interface LifecycleParts {
  stack: Stack;
  ownership: Ownership;
  surveyor: Surveyor;
  events$: Observable<Nav2Event>;
  hasLiveGoals: () => boolean;
  cancelGoals: () => Promise<void>;
}

export function createLifecycle(parts: LifecycleParts): Lifecycle {
  const { stack, ownership, surveyor, events$ } = parts;
  const isAny = (state: ServerState): boolean =>
    stack.all().some((server) => server.state() === state);
  const isAtEase = (): boolean =>
    stack.servers().every((server) => AT_EASE.includes(server.state()));
  // Pulling a server from under it would abort it, and fill Nav2's log with errors.
  const isLeftToStart = (): boolean => ownership.isStartingUp() && !parts.hasLiveGoals();

  /** Only a whole PAUSE drops the manager's bonds. Once Nav2 is up, one left over makes it reset Nav2. */
  let bonds: 'dropped' | 'left over' | 'unknown' = 'unknown';
  events$.subscribe(({ type }) => {
    if (type === 'transition' && bonds === 'dropped' && isAny('active')) bonds = 'unknown';
    // Unless something failed, whoever put Nav2 down did so through the manager.
    const isInOrder = ['paused', 'operator'].includes(ownership.custody());
    if (bonds === 'unknown' && isInOrder && isAtEase()) bonds = 'dropped';
  });

  async function pause(manager: Manager): Promise<boolean | undefined> {
    ownership.claim('paused');
    bonds = 'left over';
    const answer = manager.send('PAUSE').then((hasPaused) => {
      if (hasPaused) bonds = 'dropped';
      // It ran so late that Nav2 had been brought up again.
      if (hasPaused !== undefined && ownership.custody() === 'running') ownership.claim('failed');
      return hasPaused;
    });
    const hasPaused = await surveyor.patiently(answer, STILL_MS);
    if (!hasPaused) ownership.claim('failed');
    return hasPaused;
  }

  async function putDown(isRetry: boolean, signal: AbortSignal): Promise<void> {
    stack.poll(performance.now());
    const isSettled = ownership.custody() !== 'running' && !stack.manager()?.isRaising();
    if ((isAtEase() && isSettled) || isLeftToStart()) return;
    const isKnown = (): boolean =>
      stack.isDecided(performance.now()) && stack.manager()?.takesCommands() !== false;
    await waitFor(interval(50), isKnown, MANAGER_SEARCH_MS);
    if (signal.aborted) return;

    const idle = await surveyor.survey();
    if (signal.aborted || isAtEase() || isLeftToStart()) return;
    const manager = stack.manager();
    const isBonded = manager?.settings()?.isBonded !== false;
    if (manager && idle && stack.mode() === 'manager' && ownership.custody() !== 'shutdown') {
      // Once PAUSE has begun, bonds are not checked: the walk below is safe.
      if ((await pause(manager)) && !isRetry) return;
    } else if (idle) {
      ownership.claim(idle.isActive && !isBonded ? 'paused' : 'failed');
    } else {
      bonds = 'left over';
      // A manager that is stuck in a walk down may be on an operator's errand.
      const isUndecided = ownership.custody() === 'running' && manager !== undefined;
      if (!isUndecided || stack.all().every((server) => server.state() === 'active'))
        ownership.claim('failed');
    }

    await surveyor.read(stack.servers());
    for (const server of stack.servers().toReversed()) {
      if (!signal.aborted && server.state() === 'active')
        await server.request('deactivate', DEACTIVATE_MS);
    }
  }

  async function bringUp(signal: AbortSignal): Promise<BringUpResult> {
    let idle = await surveyor.survey();
    const manager = stack.manager();
    const isWedged = manager !== undefined && manager.silentFor(performance.now()) >= WEDGED_MS;
    if (isWedged) await surveyor.read();
    else if (!idle && (manager || stack.mode() === 'manager')) return 'busy';
    if (!stack.needed().every(isReachable)) return 'busy';
    if (stack.needed().every((server) => server.state() === 'active')) return 'tried';
    if (isWedged) ownership.concludeWithWedgedManager();

    // A second STARTUP behind the manager's own would fail, and switch its bond check off.
    if (manager && isAny('unconfigured') && isOurs(ownership.custody())) {
      if (await surveyor.seesTransition(OWN_RESTART_MS)) return 'busy';
      if (idle && !(idle = await surveyor.survey())) return 'busy';
    }
    if (signal.aborted || !isOurs(ownership.custody())) return 'busy';

    if (!manager || !idle) await raiseDirectly(stack.needed(), signal);
    else if (stack.mode() === 'manager') return raiseThrough(manager, signal);
    else if (idle.isActive) await raiseDirectly(stack.needed(), signal);
    else await raiseBeside(manager, signal);
    return 'tried';
  }

  /** Whether a further command may follow: the operator may have had a word since the last. */
  async function mayGoOn(signal: AbortSignal): Promise<boolean> {
    const idle = await surveyor.survey();
    const custody = ownership.custody();
    return idle !== undefined && !signal.aborted && (isOurs(custody) || custody === 'running');
  }

  async function raise(manager: Manager, command: 'STARTUP' | 'RESUME'): Promise<boolean> {
    const hasRisen = (await surveyor.patiently(manager.send(command), ACTIVATE_MS)) === true;
    if (hasRisen) ownership.noteRaised();
    return hasRisen;
  }

  async function raiseThrough(manager: Manager, signal: AbortSignal): Promise<BringUpResult> {
    if (isAny('unconfigured')) {
      // An unconfigured server fails PAUSE, so that comes second: before the next bond check.
      if (!(await raise(manager, 'STARTUP')) || bonds !== 'left over') return 'tried';
      // Deactivating a server with a goal can hang.
      if (parts.hasLiveGoals()) await parts.cancelGoals();
      if (!(await mayGoOn(signal))) return 'busy';
    }
    if (bonds !== 'dropped') {
      // Silence is no refusal: the reply may have been lost.
      if ((await pause(manager)) === false) return 'tried';
      if (!(await mayGoOn(signal))) return 'busy';
    }
    await raise(manager, 'RESUME');
    return 'tried';
  }

  /** In `direct` mode, when the manager has Nav2 down too: all its servers come up, and it must know. */
  async function raiseBeside(manager: Manager, signal: AbortSignal): Promise<void> {
    await walk(stack.all(), 'configure', signal);
    if (!(await mayGoOn(signal)) || (await raise(manager, 'RESUME'))) return;
    if (await mayGoOn(signal)) await raiseDirectly(stack.needed(), signal);
  }

  async function raiseDirectly(servers: Server[], signal: AbortSignal): Promise<void> {
    if (await walk(servers, 'configure', signal)) await walk(servers, 'activate', signal);
  }

  /** Resolves to whether every server that needed the transition has made it. */
  async function walk(
    servers: Server[],
    transition: keyof typeof WAY_UP,
    signal: AbortSignal,
  ): Promise<boolean> {
    const { start, goals } = WAY_UP[transition];
    for (const server of servers) {
      if (signal.aborted || !isOurs(ownership.custody())) return false;
      if (server.state() !== start) continue;
      const hasArrived = (): boolean => goals.some((goal) => goal === server.state());
      // The event also ends the wait, since the reply can be lost.
      await Promise.race([
        server.request(transition, ACTIVATE_MS),
        waitFor(events$, hasArrived, ACTIVATE_MS),
      ]);
      await surveyor.read([server]);
      if (!hasArrived()) return false;
    }
    return true;
  }

  return { putDown, bringUp };
}
