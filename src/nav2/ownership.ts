import type { Observable } from 'rxjs';
import type { Closable } from '../ros/rosNode.js';
import { isOurs, judgeCustody, type Custody, type CustodyRecord } from './custody.js';
import type { Manager } from './manager.js';
import type { Nav2Event, Tell } from './nav2Event.js';
import { createServerIds } from './serverIds.js';
import { isReachable, isUp, type Server } from './server.js';
import { MANAGER_SEARCH_MS, type Stack } from './stack.js';

/** For this long after our start, a server that we have never heard may only be undiscovered. */
const DISCOVERY_MS = 8000;

const NEWS: Record<Custody, string> = {
  unstarted: 'Nav2 has been launched anew',
  running: 'Nav2 is up',
  paused: 'Nav2 is paused by this controller',
  failed: "Nav2 is this controller's to bring up",
  operator: 'Nav2 was put down through its lifecycle manager by somebody else, so it stays down',
  shutdown: 'Nav2 was shut down, so its lifecycle manager gets no more commands',
};

export interface Ownership {
  custody(): Custody;
  /** Whether Nav2 is down until somebody else says otherwise. */
  isWithheld(): boolean;
  /** Whether Nav2's own start-up is under way. It can wait minutes for localisation. */
  isStartingUp(): boolean;
  /** Whether something has happened since the last conclusion. */
  needsReview(): boolean;
  /** Call one of these with fresh states: when the manager is idle, is absent, or has hung for good. */
  conclude(manager: Manager, isActive: boolean): void;
  concludeWithoutManager(): void;
  concludeWithWedgedManager(): void;
  /** We are putting Nav2 down. That takes nothing from an operator. */
  claim(how: 'paused' | 'failed'): void;
  /** The manager has brought Nav2 up for us. */
  noteRaised(): void;
  /** The operator hands Nav2 back. */
  release(): void;
  /** Only the leader draws conclusions. */
  setInCharge(isInCharge: boolean): void;
  /** Takes the leader's word. */
  follow(custody: Custody): void;
  /** A new object after each change, and only then. Nothing until there is more to say than what was stored. */
  record(): CustodyRecord | undefined;
}

/** What was seen since the last conclusion. */
const noSightings = () => ({
  hasFailedTransition: false,
  isRising: false,
  cleanedUp: new Set<string>(),
});

/** Keeps track of whose Nav2 is, from what we do to it, what we see of it and what the leader says. */
export function trackOwnership(
  stack: Stack,
  events$: Observable<Nav2Event>,
  tell: Tell,
  stored: CustodyRecord | undefined,
): Ownership {
  const start = performance.now();
  const serverIds = createServerIds();
  const heard = new Set<string>();
  let custody: Custody = 'unstarted';
  let hasChanged = false;
  let record: CustodyRecord | undefined;
  let sightings = noSightings();
  let isConcluded = false;
  /** Whether it is known to wait for its user's STARTUP. */
  let awaitsStart = false;
  /** Only then can the manager reset Nav2 of its own accord. */
  let mayCheckBonds = true;
  let isInCharge = false;
  let listener: Closable | undefined;

  const isAllUp = (): boolean => stack.needed().every(isUp);
  const isRelaunched = (): boolean => stack.all().every((server) => serverIds.isReplaced(server));
  const isHalfway = (): boolean => new Set(stack.all().map((server) => server.state())).size > 1;

  function listenWhileOurs(): void {
    if (isInCharge && isOurs(custody)) {
      listener ??= stack.manager()?.log.listen(() => set('operator'));
    } else {
      listener?.close();
      listener = undefined;
    }
  }

  function adopt(next: Custody): void {
    stored = undefined;
    if (next === custody) return;
    [custody, hasChanged] = [next, true];
    awaitsStart = false;
    const isWithheld = next === 'operator' || next === 'shutdown';
    tell({ type: 'custody', isWithheld, text: NEWS[next] });
    listenWhileOurs();
  }

  function set(next: Custody): void {
    if (isInCharge && next !== custody) adopt(next);
  }

  function settle(next: Custody): void {
    serverIds.renew(stack.all());
    sightings = noSightings();
    isConcluded = true;
    set(next);
    listenWhileOurs();
  }

  function restore(): void {
    if (stored && serverIds.restore(stored.servers, stack.all())) adopt(stored.custody);
  }

  function witness({ server: name, from, to }: Extract<Nav2Event, { type: 'transition' }>): void {
    isConcluded = false;
    restore();
    if (to !== 'absent' && to !== 'unknown' && !heard.has(name)) {
      heard.add(name);
      if (!serverIds.ids()[name]) serverIds.renew(stack.all().filter((each) => each.name === name));
    }

    const hasBounced =
      (from === 'activating' && to === 'inactive') ||
      (from === 'configuring' && to === 'unconfigured');
    if (hasBounced || to === 'errorprocessing') sightings.hasFailedTransition = true;
    if (to === 'configuring' || to === 'activating' || to === 'active') sightings.isRising = true;
    if (to === 'active') mayCheckBonds = true;
    if (to === 'cleaningup' && !mayCheckBonds) sightings.cleanedUp.add(name);

    if (to === 'active' && isAllUp()) settle('running');
    else if (to === 'finalized' && stack.manager()) set('shutdown');
    else if (to === 'configuring' && isNewStartUp()) set('unstarted');
  }

  function isNewStartUp(): boolean {
    if (stack.manager()?.isRaising() !== false) return false;
    return custody === 'operator' || (custody !== 'unstarted' && isRelaunched());
  }

  events$.subscribe((event) => {
    if (event.type === 'transition') witness(event);
    if (event.type !== 'transition' && event.type !== 'problem') return;
    if (custody === 'running' && stack.all().some((server) => server.isLost())) set('failed');
  });

  function mayBeUndiscovered(server: Server): boolean {
    if (custody === 'unstarted') return !isReachable(server);
    return !heard.has(server.name) && performance.now() - start < DISCOVERY_MS;
  }

  function conclude(manager: Manager, isActive: boolean): void {
    const { isBonded = true, autostarts = false } = manager.settings() ?? {};
    const servers = stack.all();
    restore();
    mayCheckBonds = isActive && isBonded;
    if (isAllUp()) return settle('running');
    if (!isInCharge || servers.some(mayBeUndiscovered)) return;
    settle(
      judgeCustody(custody, {
        states: servers.map((server) => server.state()),
        hasCasualty: stack
          .needed()
          .some((each) => !isReachable(each) || serverIds.isReplaced(each)),
        isRelaunched: isRelaunched(),
        hasFailedTransition: sightings.hasFailedTransition,
        // One alone cleans itself up as its process exits.
        wasResetOnRequest: sightings.cleanedUp.size > 1,
        manager: { isActive, autostarts, missesOurStops: stack.mode() === 'direct' },
      }),
    );
    if (custody !== 'unstarted' || awaitsStart) return;
    awaitsStart = true;
    tell({ type: 'custody', isWithheld: true, text: 'Nav2 is left for its operator to start' });
  }

  function isWithheld(): boolean {
    if (custody === 'shutdown') return !sightings.isRising;
    if (custody !== 'operator' && !awaitsStart) return false;
    return !sightings.isRising && stack.needed().every((server) => server.isAnswering());
  }

  return {
    custody: () => custody,
    needsReview: () => isInCharge && !isConcluded,
    isWithheld,
    conclude,

    isStartingUp() {
      if (custody !== 'unstarted' || !stack.manager()) return false;
      const states = stack.all().map((server) => server.state());
      const isUnderWay = !awaitsStart || sightings.isRising;
      return isUnderWay && !states.includes('absent') && states.at(-1) !== 'active';
    },

    concludeWithoutManager() {
      restore();
      if (isAllUp()) return settle('running');
      if (!isInCharge || performance.now() - start < MANAGER_SEARCH_MS) return;
      if (custody !== 'unstarted' && !isRelaunched())
        settle(custody === 'running' ? 'failed' : custody);
      else if (stack.isAbandoned(performance.now())) settle('failed');
      else set('unstarted');
    },

    concludeWithWedgedManager() {
      const hasBegun = isHalfway() || stack.all().some((server) => serverIds.isReplaced(server));
      if (custody === 'running' || (custody === 'unstarted' && hasBegun)) set('failed');
    },

    claim(how) {
      if (['unstarted', 'running', 'paused'].includes(custody)) set(how);
    },

    noteRaised() {
      if (isOurs(custody)) set('running');
    },

    release() {
      if (custody === 'shutdown' || isAllUp()) return;
      if (custody === 'paused' && isConcluded) return;
      if (custody === 'unstarted') {
        // With autostart off, the user's own STARTUP would fail behind ours.
        const isUntouched = stack.all().every((server) => server.state() === 'unconfigured');
        if (!isWithheld() || (isUntouched && !stack.manager()?.settings()?.autostarts)) return;
      }
      sightings = noSightings();
      set('failed');
    },

    setInCharge(next) {
      if (next === isInCharge) return;
      isInCharge = next;
      isConcluded = false;
      listenWhileOurs();
    },

    follow(leaders) {
      if (leaders !== custody) sightings = noSightings();
      adopt(leaders);
    },

    record() {
      const servers = serverIds.ids();
      if (record?.custody === custody && record.servers === servers) return record;
      if (!hasChanged) return undefined;
      if (Object.keys(servers).length > 0) record = { custody, servers };
      return record;
    },
  };
}
