import type { Interlock } from '../interlock/interlock.js';
import type { Memory, StandingFault } from '../interlock/memory.js';
import { OWN_RULES } from '../interlock/policy.js';
import { releaseOf, type Release } from '../interlock/requests.js';
import { forbidsDriving } from '../interlock/rule.js';
import type { Beat } from './beat.js';

/** For this long a standing fault is passed on. A latch is until the leader has it. */
const PASS_ON_MS = 2000;

export interface Store {
  /** Equal for replicas that share the file. */
  id: string;
  read: () => Memory;
  /** Why nothing can be stored, if that was so at the start. */
  unwritable: string | undefined;
}

/** Moves the memory between the disk, the leader's beat and this interlock. */
export interface Handover {
  /** Takes on all that is remembered, and latches what was heard from `heardSince` on. */
  takeCharge(predecessor: Beat | undefined, heardSince: number, now: number): void;
  /** `frozenSince` is set if it has been replaced in a freeze, and so may have heard old news. */
  standDown(successor: Beat | undefined, frozenSince: number | undefined, now: number): void;
  /** As a standby, lets go of what the leader has. */
  follow(leader: Beat, now: number): void;
  /** As the leader, takes on what another passes on. */
  accept(passedOn: Memory, now: number): void;
  passedOn(): Memory;
}

export function createHandover(
  { inputs, checks, latches, memory, backlogSince }: Interlock,
  store: Store,
  wallTime: () => number,
  start: number,
): Handover {
  let standing: StandingFault[] = [];
  let passOnUntil = Infinity;
  let hasLed = false;
  /** The releases of a successor that are later than whatever waited in our queues. */
  let laterReleases: readonly Release[] = [];

  function latchTrips(since: number): void {
    for (const input of inputs) {
      const trip = input.rule.latch && input.tripSince(since);
      if (trip) latches.set(input.rule.name, trip);
    }
  }

  const reliesOnStore =
    checks.some(({ rule }) => rule.latch) ||
    inputs.some(
      ({ rule }) =>
        (rule.ifSilent === 'ok' || rule.hasHysteresis) && forbidsDriving(rule.restraint),
    );

  /** Taken on a second time, it would undo what has been heard since, if a clock was set back. */
  let takenAtStart: Memory | undefined = store.read();
  memory.inherit(takenAtStart, start, wallTime());

  return {
    passedOn: () => ({ held: latches.state().held, cleared: [], standing }),
    accept: (passedOn, now) => memory.inherit({ ...passedOn, cleared: [] }, now, wallTime()),

    takeCharge(predecessor, heardSince, now) {
      const leaders = predecessor?.latches;
      // Which sources a reset has given up is the leader's to say.
      if (predecessor?.released?.includes('reset'))
        for (const input of inputs) input.forgetMissing(now);
      const stored = store.read();
      const isNews = JSON.stringify(stored) !== JSON.stringify(takenAtStart);
      takenAtStart = undefined;
      for (const each of [leaders, isNews && stored, { held: [], cleared: [], standing }])
        if (each) memory.inherit(each, now, wallTime());
      if (store.unwritable && reliesOnStore && !leaders && !hasLed) {
        const text = `a latch or a fault from before this start would be lost: ${store.unwritable}`;
        latches.set(OWN_RULES.latchFile.name, text);
      }
      latchTrips(heardSince);
      [standing, hasLed] = [[], true];
    },

    standDown(successor, frozenSince, now) {
      // The silence of a source is for whoever listens now to judge.
      standing = memory.read(now).standing.filter(({ words }) => words);
      [passOnUntil, takenAtStart] = [Infinity, undefined];
      memory.forgetForeignFaults();
      for (const input of inputs) input.forgetInherited();
      if (frozenSince === undefined) return;
      latchTrips(frozenSince);
      laterReleases = successor?.released ?? [];
    },

    follow({ latches: { held, cleared } }, now) {
      latches.handOver(
        ({ id, source }) =>
          held.some((latch) => latch.id === id) ||
          cleared.includes(id) ||
          laterReleases.includes(releaseOf(source)),
      );
      if (backlogSince(now) === undefined) laterReleases = [];
      passOnUntil = Math.min(passOnUntil, now + PASS_ON_MS);
      if (now >= passOnUntil && standing.length > 0) standing = [];
    },
  };
}
