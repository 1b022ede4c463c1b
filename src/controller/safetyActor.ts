import { createActor, fromPromise, type Actor, type SnapshotFrom } from 'xstate';
import { safetyMachine } from '../../machines/safetyMachine.js';
import type { Interlock } from '../interlock/interlock.js';
import type { Nav2 } from '../nav2/nav2.js';
import type { Situation } from '../reporting/situation.js';

/** The statechart with its effects filled in. */
export function createSafetyActor(
  nav2: Nav2,
  interlock: Pick<Interlock, 'gate' | 'engage' | 'open' | 'disengage'>,
  settleTime: number,
): Actor<typeof safetyMachine> {
  const machine = safetyMachine.provide({
    actions: {
      engage() {
        // A goal that came early has had the smoother at full speed against the shut gate.
        if (nav2.hasLiveGoals()) interlock.gate.resumeGently();
        interlock.engage();
      },
      openGate: () => interlock.open(),
      closeGate: () => interlock.disengage(performance.now()),
      cancelStrayGoals: () => void nav2.cancelGoals(),
    },
    actors: {
      cancelGoals: fromPromise(() => nav2.cancelGoals()),
      putDown: fromPromise(({ input, signal }) => nav2.putDown(input.isRetry, signal)),
      bringUp: fromPromise(({ signal }) => nav2.bringUp(signal)),
      readStates: fromPromise(() => nav2.read()),
    },
  });
  return createActor(machine, { input: { settleTime } });
}

/** Where the chart is: `path` is such as `DEACTIVATING.cancelling`, and `state` its first part. */
export function positionOf(
  chart: SnapshotFrom<typeof safetyMachine>,
): Pick<Situation, 'state' | 'path' | 'failedActivations'> & { isGateOpen: boolean } {
  const { value, context } = chart;
  const names = typeof value === 'string' ? [value] : Object.entries(value).flat();
  return {
    state: String(names[0]),
    path: names.join('.'),
    failedActivations: context.failedActivations,
    isGateOpen: chart.hasTag('gateOpen'),
  };
}
