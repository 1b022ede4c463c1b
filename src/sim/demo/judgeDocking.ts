import { isMotion, select, type Happening } from '../rig/happening.js';
import { CREEP_SPEED, FIELD_LENGTH } from './dock.js';
import { BUDGETS, type Report, type Step } from './report.js';

/** Judges a robot that is blocked, backs away and docks, from what was on the wire. Times count from the block. */
export function judgeDocking(happenings: readonly Happening[], since: number): Report {
  const distanceAfter = (from: number | undefined, isInField: boolean) =>
    select(happenings, 'front', from ?? Infinity).find(
      ({ distance }) => distance < FIELD_LENGTH === isInField,
    );
  const blocked = distanceAfter(since, true);
  if (!blocked) throw new Error('nothing came into the front field');
  const goal = (name: string, wanted: string) =>
    select(happenings, 'goal', blocked.at).find(
      ({ action, status }) => action === name && status === wanted,
    );
  const commands = (from: Happening | undefined, to?: Happening) =>
    select(happenings, 'base', from?.at ?? Infinity).filter(({ at }) => at < (to?.at ?? Infinity));

  const zero = commands(blocked).find((command) => !isMotion(command));
  const atRest = select(happenings, 'motion', blocked.at).find(({ isMoving }) => !isMoving);
  const reversed = commands(zero).find(({ velocity }) => velocity.linear < 0);
  const freed = distanceAfter(blocked.at, false);
  const inFieldAgain = distanceAfter(freed?.at, true);
  const docked = goal('dock_robot', 'succeeded');
  const approach = commands(inFieldAgain, docked).map(({ velocity }) => velocity.linear);

  const step = (text: string, happening: Happening | undefined, budget?: number): Step => ({
    text,
    after: happening && happening.at - blocked.at,
    budget,
  });
  return {
    steps: [
      step('the dock is in the front field', blocked),
      step('zero velocity is sent to the base', zero, BUDGETS.zero),
      step('the robot is at rest', atRest, BUDGETS.rest),
      step('the robot backs away', reversed),
      step('the field is clear', freed),
      step('docking begins', goal('dock_robot', 'executing')),
      step('the dock is in the field again', inFieldAgain),
      step('the robot is docked', docked),
    ],
    checks: [
      {
        text: 'no forward command reached the base while it was blocked',
        holds:
          zero !== undefined && commands(zero, freed).every(({ velocity }) => velocity.linear <= 0),
      },
      {
        text: `with its field muted it drove on, at no more than ${CREEP_SPEED} m/s`,
        holds: approach.some((speed) => speed > 0) && Math.max(...approach) <= CREEP_SPEED,
      },
      {
        text: 'the controller stayed ACTIVE',
        holds: select(happenings, 'state', since).length === 0,
      },
    ],
  };
}
