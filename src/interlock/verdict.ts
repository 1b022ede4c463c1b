import type { Facts } from '../../machines/safetyMachine.js';
import { REACTIONS, seconds, shutsGate, type Fault } from './rule.js';
import { lowerOf, NO_LIMIT, type SpeedLimit } from './velocity.js';

/** What all the faults in force come to. The strictest reaction wins. */
export interface Verdict {
  /** The strictest first, and among equals the first cause first. */
  faults: Fault[];
  mustStop: boolean;
  restraint: Facts['restraint'];
  limit: SpeedLimit;
  allowsRamp: boolean;
  allowsManual: boolean;
}

const strictness = ({ reaction }: Fault): number => REACTIONS.indexOf(reaction);

export function verdictOn(unsorted: readonly Fault[]): Verdict {
  const faults = unsorted.toSorted((a, b) => strictness(b) - strictness(a) || a.since - b.since);
  const shutting = faults.filter(shutsGate);
  const slowing = faults.filter(({ reaction }) => reaction === 'slow');
  const unlessHeld = slowing.length > 0 ? 'slow' : 'none';
  return {
    faults,
    mustStop: faults[0]?.reaction === 'stop',
    restraint: shutting.some(({ reaction }) => reaction === 'hold') ? 'hold' : unlessHeld,
    limit: slowing.map(({ limit }) => limit).reduce(lowerOf, NO_LIMIT),
    allowsRamp: shutting.every(({ allowsRamp }) => allowsRamp),
    allowsManual:
      shutting.some(({ meansManualMode }) => meansManualMode) &&
      shutting.every(({ allowsManual }) => allowsManual),
  };
}

export interface ClearTimes {
  /** Adds each slow or hold whose cause is gone, but not yet for its whole clear time. */
  extend(faults: Fault[], now: number): Fault[];
  /** When the next of those ends. */
  changesAt(): number;
}

/** Debounces the release of a slow or a hold, as recoveryHold.ts does that of a stop. */
export function createClearTimes(): ClearTimes {
  const lasting = new Map<string, { fault: Fault; endsAt: number }>();
  return {
    changesAt() {
      let soonest = Infinity;
      for (const { endsAt } of lasting.values()) soonest = Math.min(soonest, endsAt);
      return soonest;
    },

    extend(faults, now) {
      const current = faults.filter(({ reaction }) => reaction === 'slow' || reaction === 'hold');
      for (const fault of current) lasting.set(fault.source, { fault, endsAt: Infinity });
      const clearing: Fault[] = [];
      for (const [source, each] of lasting) {
        if (current.some((fault) => fault.source === source)) continue;
        each.endsAt = Math.min(each.endsAt, now + each.fault.clearTime);
        const text = `${each.fault.text}, which is over; it ends after ${seconds(each.fault.clearTime)} of health`;
        if (now < each.endsAt) clearing.push({ ...each.fault, text, meansManualMode: false });
        else lasting.delete(source);
      }
      return [...faults, ...clearing];
    },
  };
}
