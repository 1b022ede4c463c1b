import { seconds, forbidsDriving, type Fault } from '../interlock/rule.js';
import type { Nav2 } from '../nav2/nav2.js';
import type { RecoveryHold } from '../interlock/recoveryHold.js';
import { keyOf, type KeyedReason, type Situation } from './situation.js';

/** A stop and its recovery take a few seconds. What keeps the robot stopped after that is something else. */
const REMEMBERED_MS = 10_000;

/** An event, or a hold that becomes a stop only to end the goal. */
const isOverAtOnce = ({ kind, reaction, barred, mutedBy }: Fault): boolean =>
  kind === 'interruption' || (reaction === 'stop' && barred.length + mutedBy.length > 0);

/**
 * Returns a function that gives every reason why the robot may not navigate, first cause first.
 * Call it with each situation: a cause that is over at once stays on the list for a while, as the
 * reason of the stop that is under way.
 */
export function createExplainer(
  nav2: Nav2,
  recoveryHold: RecoveryHold,
): (situation: Situation) => KeyedReason[] {
  const remembered = new Map<string, KeyedReason & { since?: number }>();
  let failedActivations = 0;

  const reason = (source: string, text: string, remedy: string, kind = text): KeyedReason => ({
    source,
    kind,
    text,
    remedy,
  });

  function whatTheChartAwaits({ state, path, permission, now }: Situation): KeyedReason[] {
    if (state === 'STARTING')
      return [
        reason(
          'controller',
          'the controller is starting',
          'a moment to find Nav2 and hear the inputs',
        ),
      ];
    if (state === 'DEACTIVATING') {
      const culprits = nav2.whyNotDown().join(', ') || 'checking that it is down';
      return [reason('nav2', `Nav2 is being stopped: ${culprits}`, 'the stop to finish')];
    }
    const withheld = nav2.whyWithheld();
    if (withheld) {
      // Whatever else looked like the cause was only this.
      for (const [key, { source }] of remembered) if (source === 'nav2') remembered.delete(key);
      return [reason('nav2', withheld.text, withheld.remedy, `withheld: ${withheld.text}`)];
    }
    if (permission === 'recovering') {
      const since = recoveryHold.healthySince();
      const text = `the recovery hold is running (healthy for ${seconds(now - since)} of ${seconds(recoveryHold.releaseAt() - since)})`;
      return [reason('release', text, 'the inputs to stay healthy', 'hold')];
    }
    if (permission === 'denied') return [];
    if (path.endsWith('settling') || path.endsWith('waitingForQuiet')) {
      const text = nav2.newGoals.hasStray()
        ? 'a goal is still live'
        : 'waiting for the velocity commands to settle';
      return [
        reason(
          'release',
          text,
          'no live goal, and commands that are zero or silent for settle_time',
        ),
      ];
    }
    return [
      reason(
        'nav2',
        `waiting for Nav2: ${nav2.whyNotUp().join(', ') || 'checking that it is up'}`,
        'Nav2 to come up',
      ),
    ];
  }

  return (situation) => {
    const { state, isNewStop, now } = situation;
    const faults = situation.faults.filter(forbidsDriving);
    for (const [key, { since = now }] of remembered)
      if (now - since > REMEMBERED_MS) remembered.delete(key);
    if (state === 'ACTIVE' || isNewStop) remembered.clear();
    if (situation.failedActivations > failedActivations) {
      // Servers come up in order, so the first one that did not is the culprit.
      remembered.set(
        'activation',
        reason(
          'nav2',
          `activation failed: ${nav2.whyNotUp()[0]}`,
          'Nav2 to come up at the next try',
        ),
      );
    }
    failedActivations = situation.failedActivations;
    if (state === 'ACTIVE') return faults;

    for (const fault of faults) if (isOverAtOnce(fault)) remembered.set(keyOf(fault), fault);
    const awaited = whatTheChartAwaits(situation);
    const past = [...remembered.values()].filter(
      (each) => !faults.some((fault) => keyOf(fault) === keyOf(each)),
    );
    return [...faults, ...past, ...awaited];
  };
}
