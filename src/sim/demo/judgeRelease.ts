import { describeHappening, isMotion, select, type Happening } from '../rig/happening.js';
import { BUDGETS, type Report } from './report.js';

/** Times the way from the last input that turned healthy to an open gate, with no goal sent meanwhile. */
export function judgeRelease(happenings: readonly Happening[], trigger: Happening): Report {
  const after = (happening: Happening | undefined): number | undefined =>
    happening && happening.at - trigger.at;
  const states = select(happenings, 'state', trigger.at);
  const activating = after(states.find(({ state }) => state === 'ACTIVATING'));
  const active = after(states.find(({ state }) => state === 'ACTIVE'));
  const nav2Up = after(
    select(happenings, 'server', trigger.at).findLast(({ state }) => state === 'active'),
  );
  return {
    steps: [
      { text: describeHappening(trigger), after: 0 },
      { text: 'the controller is ACTIVATING', after: activating },
      { text: "Nav2's servers are active", after: nav2Up },
      { text: 'the controller is ACTIVE', after: active, budget: BUDGETS.recovery },
    ],
    checks: [
      {
        text: 'the gate opened only after Nav2 was up',
        holds: (nav2Up ?? Infinity) < (active ?? -Infinity),
      },
      {
        text: 'no goal ran, and no motion reached the base',
        holds:
          !select(happenings, 'goal', trigger.at).some(({ status }) => status === 'executing') &&
          !select(happenings, 'base', trigger.at).some(isMotion),
      },
    ],
  };
}
