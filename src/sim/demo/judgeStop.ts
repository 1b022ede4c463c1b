import {
  describeHappening,
  isMotion,
  select,
  type Change,
  type Happening,
  type HappeningOf,
} from '../rig/happening.js';
import { STILL } from '../motion.js';
import { BUDGETS, type Report, type Step } from './report.js';

/** Times a stop of a moving robot against the budgets, from what was on the wire. */
export function judgeStop(happenings: readonly Happening[], trigger: Happening): Report {
  const first = <Type extends Change['type']>(
    type: Type,
    fits: (happening: HappeningOf<Type>) => boolean,
  ): Happening | undefined => select(happenings, type, trigger.at).find(fits);
  const step = (text: string, happening: Happening | undefined, budget?: number): Step => ({
    text,
    after: happening && happening.at - trigger.at,
    budget,
  });

  // A hold, as for a stall of the monitor, may have done a step's work just before.
  const last = <Type extends Change['type']>(type: Type): HappeningOf<Type> | undefined =>
    select(happenings, type).findLast(({ at }) => at < trigger.at);
  const isHeld =
    last('motion')?.isMoving === false && !isMotion(last('base') ?? { velocity: STILL });
  const zero = isHeld ? trigger : first('base', (command) => !isMotion(command));
  const rest = isHeld ? trigger : first('motion', ({ isMoving }) => !isMoving);
  // A status topic keeps only its last message, so `canceling` can be overtaken.
  const cancel = first('goal', ({ status }) => status === 'canceling' || status === 'canceled');
  return {
    steps: [
      step(describeHappening(trigger), trigger),
      step('zero velocity is sent to the base', zero, BUDGETS.zero),
      step(
        'the controller is DEACTIVATING',
        first('state', ({ state }) => state === 'DEACTIVATING'),
        BUDGETS.state,
      ),
      step('Nav2 accepts the cancel', cancel, BUDGETS.cancel),
      step('the robot is at rest', rest, BUDGETS.rest),
      step(
        'the controller is INACTIVE',
        first('state', ({ state }) => state === 'INACTIVE'),
      ),
    ],
    checks: [
      {
        text: 'no motion reached the base after the zero',
        holds: zero !== undefined && !select(happenings, 'base', zero.at).some(isMotion),
      },
      {
        text: 'Nav2 was not reset',
        holds: !first('server', ({ state }) => state === 'cleaningup'),
      },
      { text: 'nothing was escalated', holds: !first('escalate', ({ isRaised }) => isRaised) },
    ],
  };
}
