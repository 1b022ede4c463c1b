import type { Facts } from '../../machines/safetyMachine.js';
import { createInput, type Input } from './input.js';
import type { Latches } from './latches.js';
import { createRecoveryHold, type RecoveryHold } from './recoveryHold.js';
import { HARD_STOP, type Fault } from './fault.js';
import { inputRules, latchNamesOf, MODE_INPUT } from './inputRules.js';
import type { ControllerParameters } from '../config/controllerSchema.js';

/** How long a one-off event counts as a fault: long enough for a backlog to drain. */
const INTERRUPTION_MS = 250;

export interface Verdict {
  /** Every fault, first cause first. */
  faults: Fault[];
  /** Those that this replica sees in the inputs itself. */
  inputFaults: Fault[];
  permission: Facts['permission'];
  allowsRamp: boolean;
  allowsManual: boolean;
  /** When it will change even if nothing more is heard. */
  changesAt: number;
}

export interface Judge {
  inputs: readonly Input[];
  hold: RecoveryHold;
  /** `others` are faults from beyond the inputs. One that repeats an input's own fault is dropped. */
  verdict(now: number, others: readonly Fault[]): Verdict;
  /** Stops the robot for something that is over as soon as it is known. */
  interrupt(source: string, text: string, now: number): void;
  /** Whether each input was heard or has had one age limit to be. */
  hasListened(now: number): boolean;
  /** Clears the latches, or returns why not. */
  reset(now: number): string | undefined;
}

/** Fuses inputs, latches and interruptions into one verdict. */
export function createJudge(
  parameters: ControllerParameters,
  latches: Latches,
  start: number,
): Judge {
  const inputs = inputRules(parameters).map(createInput);
  const mode = inputs.find(({ rule }) => rule.name === MODE_INPUT);
  const latching = new Set(
    inputs
      .filter(({ rule }) => latchNamesOf(rule).some((name) => parameters.latch_on.includes(name)))
      .map(({ rule }) => rule.name),
  );
  const hold = createRecoveryHold(parameters);
  const latchedSince = new Map<string, number>();
  let hasListened = false;
  let interruptions: { fault: Fault; until: number }[] = [];

  const faultsOfInputs = (now: number): Fault[] =>
    inputs.map((input) => input.fault(now)).filter((fault) => fault !== undefined);

  function faultsOfLatches(now: number): Fault[] {
    const { held } = latches.state();
    if (held.length === 0) {
      latchedSince.clear();
      return [];
    }
    // Each replica latches the same fault under an id of its own.
    return [...new Map(held.map((latch) => [latch.source, latch])).values()].map(
      ({ source, text }) => {
        if (!latchedSince.has(source)) latchedSince.set(source, now);
        return {
          source: 'latch',
          kind: source,
          text: `latched: ${text}`,
          remedy: 'a call of safety_controller/reset',
          since: latchedSince.get(source) ?? now,
          ...HARD_STOP,
        };
      },
    );
  }

  function isManualMode(now: number): boolean {
    const reading = mode?.read(now);
    return reading?.value === false && reading.isCertain;
  }

  return {
    inputs,
    hold,

    verdict(now, others) {
      const inputFaults = faultsOfInputs(now);
      for (const { source, kind, text } of inputFaults) {
        if (latching.has(source) && kind !== 'unheard') latches.set(source, text);
      }
      if (interruptions.length > 0)
        interruptions = interruptions.filter(({ until }) => now < until);

      const isNews = (other: Fault): boolean =>
        !inputFaults.some(({ source }) => source === other.source);
      const faults = [
        ...inputFaults,
        ...faultsOfLatches(now),
        ...interruptions.map(({ fault }) => fault),
        ...others.filter(isNews),
      ];
      faults.sort((a, b) => a.since - b.since);
      hold.update(faults.length === 0, now);

      const releaseAt = hold.releaseAt();
      return {
        faults,
        inputFaults,
        permission: faults.length > 0 ? 'denied' : now < releaseAt ? 'holding' : 'granted',
        allowsRamp: faults.every(({ allowsRamp }) => allowsRamp),
        allowsManual:
          faults.length > 0 &&
          faults.every(({ allowsManual }) => allowsManual) &&
          isManualMode(now),
        changesAt: inputs.reduce(
          (soonest, input) => Math.min(soonest, input.changesAt(now)),
          now < releaseAt ? releaseAt : Infinity,
        ),
      };
    },

    interrupt(source, text, now) {
      const fault = {
        source,
        kind: 'interruption',
        text,
        remedy: 'a full stop and a normal recovery',
        since: now,
        ...HARD_STOP,
      };
      interruptions = [
        ...interruptions.filter((other) => other.fault.source !== source),
        { fault, until: now + INTERRUPTION_MS },
      ];
    },

    hasListened: (now) =>
      (hasListened ||= inputs.every(
        (input) =>
          !input.rule.required ||
          input.read(now).condition !== 'unheard' ||
          now - start >= (input.rule.ageLimit() || parameters.heartbeat_timeout * 1000),
      )),

    reset(now) {
      const isLatched = ({ source }: Fault): boolean =>
        latches.state().held.some((latch) => latch.source === source);
      const live = faultsOfInputs(now).filter(isLatched);
      if (live.length > 0) return live.map(({ text }) => text).join('; ');
      latches.clear();
      return undefined;
    },
  };
}
