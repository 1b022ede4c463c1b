import type { Facts } from '../../machines/safetyMachine.js';
import { movesIn } from './direction.js';
import type { Limits } from './gate.js';
import { REACTIONS, seconds, shutsGate, type Fault, type Restraint } from './rule.js';
import { lowerOf, NO_LIMIT, type Velocity } from './velocity.js';

/** What all the faults in force come to. The strictest reaction wins. */
export interface Verdict {
  /** The strictest first, and among equals the first cause first. */
  faults: Fault[];
  mustStop: boolean;
  restraint: Facts['restraint'];
  limits: Limits;
  allowsRamp: boolean;
  allowsManual: boolean;
}

const strictness = ({ reaction }: Fault): number => REACTIONS.indexOf(reaction);

export function limitsOf(restraints: readonly Restraint[]): Limits {
  const directed = restraints.filter(({ slowed }) => slowed.length > 0);
  const general = restraints.filter(({ slowed }) => slowed.length === 0);
  return {
    speed: general.map(({ limit }) => limit).reduce(lowerOf, NO_LIMIT),
    slowed: directed.map(({ slowed, limit }) => ({ directions: slowed, limit })),
    barred: [...new Set(restraints.flatMap(({ barred }) => barred))],
  };
}

/** A hold that bars directions only slows the robot, until it has a command to refuse. */
export function asFarAsRefused(fault: Fault, refused: Velocity | undefined): Fault {
  const isIdle = fault.barred.length > 0 && !(refused && movesIn(fault.barred, refused));
  return isIdle ? { ...fault, reaction: 'slow' } : fault;
}

export function verdictOn(unsorted: readonly Fault[]): Verdict {
  const faults = unsorted.toSorted((a, b) => strictness(b) - strictness(a) || a.since - b.since);
  const shutting = faults.filter(shutsGate);
  const isLimiting = (fault: Fault): boolean => fault.reaction !== 'report' && !shutsGate(fault);
  const unlessHeld = faults.some(isLimiting) ? 'slow' : 'none';
  return {
    faults,
    mustStop: faults[0]?.reaction === 'stop',
    restraint: shutting.some(({ reaction }) => reaction === 'hold') ? 'hold' : unlessHeld,
    limits: limitsOf(faults),
    allowsRamp: shutting.every(({ allowsRamp }) => allowsRamp),
    allowsManual:
      shutting.some(({ meansManualMode }) => meansManualMode) &&
      shutting.every(({ allowsManual }) => allowsManual),
  };
}

export interface ClearTimes {
  /** Adds each slow or hold whose cause is gone, but not yet for its whole clear time. */
  extend(faults: Fault[], isMuted: (source: string) => boolean, now: number): Fault[];
  /** When the next of those ends. */
  changesAt(): number;
}

/** A rule whose limit is read from its messages can both hold and slow. */
const keyOf = ({ source, reaction }: Fault): string => `${source} ${reaction}`;

/** Debounces the release of a slow or a hold, as recoveryHold.ts does that of a stop. */
export function createClearTimes(): ClearTimes {
  const lasting = new Map<string, { fault: Fault; endsAt: number }>();
  return {
    changesAt() {
      let soonest = Infinity;
      for (const { endsAt } of lasting.values()) soonest = Math.min(soonest, endsAt);
      return soonest;
    },

    extend(faults, isMuted, now) {
      const current = faults.filter(({ reaction }) => reaction === 'slow' || reaction === 'hold');
      for (const fault of current) lasting.set(keyOf(fault), { fault, endsAt: Infinity });
      const clearing: Fault[] = [];
      for (const [key, each] of lasting) {
        if (current.some((fault) => keyOf(fault) === key)) continue;
        each.endsAt = Math.min(each.endsAt, now + each.fault.clearTime);
        const text = `${each.fault.text}, which is over; it ends after ${seconds(each.fault.clearTime)} of health`;
        const remedy = `${each.fault.source} to stay healthy`;
        if (now >= each.endsAt || isMuted(each.fault.source)) lasting.delete(key);
        else clearing.push({ ...each.fault, text, remedy, meansManualMode: false });
      }
      return [...faults, ...clearing];
    },
  };
}
