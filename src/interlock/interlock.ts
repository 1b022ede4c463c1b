import type { Facts } from '../../machines/safetyMachine.js';
import { createGate, type Gate, type GateSettings } from './gate.js';
import { createHoldLimits, type Nav2Activity } from './holdLimits.js';
import type { Input, Sample } from './input.js';
import { createRecoveryHold, type RecoveryHold } from './recoveryHold.js';
import { HARD_STOP, seconds, shutsGate, type Fault, type Restraint } from './rule.js';
import { createStallDetector } from './stallDetector.js';
import { OWN_RULES } from './policy.js';
import type { Table } from './table.js';
import { isZero, lowerOf, type Velocity } from './velocity.js';
import { createClearTimes, verdictOn, type Verdict } from './verdict.js';

/** No decision is used for longer than this. It is under what counts as a stall. */
const DECISION_LIFETIME_MS = 75;

export interface InterlockSettings extends GateSettings {
  recovery_hold: number;
  max_recovery_hold: number;
  max_blind_hold: number;
  max_hold: number;
  stall_timeout: number;
}

/** What the interlock cannot know by itself. */
export interface Surroundings {
  /** False where another process has the base. Then the gate stays shut. */
  isInCharge: boolean;
  /** Faults that others have found. One that repeats a fault of our own is dropped. */
  reported: readonly Fault[];
  nav2: Nav2Activity;
}

/** The outcome of one look at everything. Any zero that it calls for has been sent. */
export interface Decision {
  verdict: Verdict;
  /** What our own checks have found. */
  found: Fault[];
  permission: Facts['permission'];
  /** A goal may be live, and has just lost its permission. */
  isNewStop: boolean;
  /** When it will change even if nothing more is heard. */
  changesAt: number;
}

export interface Interlock {
  gate: Pick<Gate, 'mode' | 'limit' | 'advance' | 'stop' | 'hush' | 'resumeGently'>;
  recoveryHold: RecoveryHold;
  /** Call it first in every callback. Returns the length of a freeze of ours that ends now, or 0. */
  wake(now: number): number;
  /** Whether what arrives now may have been queued behind a freeze. */
  isBacklog(now: number): boolean;
  /** Reacts to a fault before it returns. Returns whether the message is news; then call `decide`. */
  hear(input: Input, sample: Sample, now: number): boolean;
  decide(surroundings: Surroundings, now: number): Decision;
  /** Whether the last decision is too old to pass a command on. */
  isOutdated(now: number): boolean;
  offer(source: 'autonomous' | 'manual', command: Velocity, now: number): void;
  /** The statechart's three calls: it is ACTIVE; it wants the gate open; it is ACTIVE no longer. */
  engage(): void;
  open(): void;
  disengage(now: number): void;
  isEngaged(): boolean;
  /** Refuses every command from now on. */
  seal(): void;
}

/** Everything between a fault and its zero: synchronous, with no ROS, no I/O and no statechart. */
export function createInterlock(
  table: Table,
  settings: InterlockSettings,
  output: (velocity: Velocity, now: number) => void,
  start: number,
): Interlock {
  const stalls = createStallDetector(start);
  const clearTimes = createClearTimes();
  const holdLimits = createHoldLimits(settings);
  const recoveryHold = createRecoveryHold(settings);
  const gate = createGate(settings, (velocity, now) => {
    output(velocity, now);
    holdLimits.noteSent(velocity, now);
  });
  let last: (Decision & { isInCharge: boolean; validUntil: number }) | undefined;
  let isEngaged = false;
  let isSealed = false;

  function react(restraint: Restraint, now: number): void {
    if (restraint.reaction === 'slow') gate.setLimit(lowerOf(gate.limit(), restraint.limit), now);
    if (!shutsGate(restraint)) return;
    gate.close(now, restraint.allowsRamp);
    if (!restraint.allowsManual) gate.allowManual(false, now);
  }

  function decide({ isInCharge, reported, nav2 }: Surroundings, now: number): Decision {
    const found = table.found(now);
    const news = reported.filter(
      (other) =>
        !found.some(
          ({ source, reaction }) => source === other.source && reaction === other.reaction,
        ),
    );
    const faults = [...clearTimes.extend([...found, ...news], now), ...table.remembered(now)];
    const verdict = verdictOn(holdLimits.apply(faults, isEngaged ? nav2 : undefined, now));

    const isShut = verdict.mustStop || verdict.restraint === 'hold';
    if (isShut || !isInCharge) gate.close(now, isInCharge && verdict.allowsRamp);
    gate.allowManual(isInCharge && verdict.allowsManual, now);
    gate.setLimit(verdict.limit, now);
    if (last?.verdict.restraint === 'hold' && verdict.restraint !== 'hold') gate.resumeGently();

    recoveryHold.update(!verdict.mustStop, now);
    const releaseAt = now < recoveryHold.releaseAt() ? recoveryHold.releaseAt() : undefined;
    const unlessDenied = releaseAt === undefined ? 'granted' : 'recovering';
    const changesAt = Math.min(table.changesAt(now), clearTimes.changesAt(), releaseAt ?? Infinity);
    last = {
      verdict,
      found,
      permission: verdict.mustStop ? 'denied' : unlessDenied,
      isNewStop: isEngaged && verdict.mustStop,
      changesAt,
      isInCharge,
      validUntil: Math.min(changesAt, now + DECISION_LIFETIME_MS),
    };
    if (verdict.mustStop) isEngaged = false;
    return last;
  }

  return {
    gate,
    recoveryHold,
    decide,
    isEngaged: () => isEngaged,
    isOutdated: (now) => !last || now >= last.validUntil,

    isBacklog: (now) => stalls.backlogSince(now) !== undefined,

    wake(now) {
      const stall = stalls.look(now);
      const limit = settings.stall_timeout * 1000;
      if (stall >= limit && last?.isInCharge) {
        react(HARD_STOP, now);
        const text = `the controller was frozen for ${seconds(stall)} (limit ${seconds(limit)})`;
        table.interrupt(OWN_RULES.frozen, text, now);
      }
      return stall;
    },

    hear(input, sample, now) {
      const before = input.read(now);
      input.hear(sample, now, stalls.backlogSince(now));
      const after = input.read(now);
      if (after.condition === 'bad') react(input.rule.restraint, now);
      return (
        after.condition !== before.condition ||
        after.isCertain !== before.isCertain ||
        after.judgement?.health !== before.judgement?.health
      );
    },

    offer(source, command, now) {
      const mayBeOld = stalls.backlogSince(now) !== undefined;
      if (isSealed || !last?.isInCharge || (mayBeOld && !isZero(command))) return;
      gate[source](command, now);
    },

    engage() {
      isEngaged = true;
    },

    open() {
      const isAllowed =
        last?.isInCharge && last.permission === 'granted' && last.verdict.restraint !== 'hold';
      if (isAllowed && !isSealed) gate.open();
    },

    disengage(now) {
      isEngaged = false;
      if (gate.mode() === 'autonomous') gate.stop(now);
    },

    seal() {
      isSealed = true;
    },
  };
}
