import { isMotion, select, type Happening } from '../rig/happening.js';
import { SLOW_SPEED, ZONES } from './person.js';
import { BUDGETS, type Report, type Step } from './report.js';

/** The robot's own speed, less a rounding error. */
export const FULL_SPEED = 0.49;

/** Judges a person's visit to a moving robot from what was on the wire. Times count from the hold's cause. */
export function judgeVisit(happenings: readonly Happening[], since: number): Report {
  const distances = select(happenings, 'person', since);
  const near = distances.find(({ distance }) => distance < ZONES.slow);
  const close = distances.find(({ distance }) => distance < ZONES.hold);
  if (!near || !close) throw new Error('the person never came close');
  const leaving = distances.find(({ at, distance }) => at > close.at && distance >= ZONES.hold);
  const gone = distances.find(({ at, distance }) => at > close.at && distance >= ZONES.slow);

  const commands = (from: Happening | undefined, to?: Happening) =>
    select(happenings, 'base', from?.at ?? Infinity).filter(({ at }) => at < (to?.at ?? Infinity));
  const slowed = commands(near, close).find(({ velocity }) => velocity.linear <= SLOW_SPEED);
  const zero = commands(close).find((command) => !isMotion(command));
  const resumed = commands(zero).find(isMotion);
  const atSpeed = commands(resumed).find(({ velocity }) => velocity.linear >= FULL_SPEED);
  const atRest = select(happenings, 'motion', close.at).find(({ isMoving }) => !isMoving);

  const step = (text: string, happening: Happening | undefined, budget?: number): Step => ({
    text,
    after: happening && happening.at - close.at,
    budget,
  });
  const permissions = select(happenings, 'permission', since).map(({ permission }) => permission);
  return {
    steps: [
      step(`a person is within ${ZONES.slow} m`, near),
      step(`the base is slowed to ${SLOW_SPEED} m/s`, slowed),
      step(`the person is within ${ZONES.hold} m`, close),
      step('zero velocity is sent to the base', zero, BUDGETS.zero),
      step('the robot is at rest', atRest, BUDGETS.rest),
      step('the person steps back', leaving),
      step('the robot drives on', resumed),
      step('the base is back at full speed', atSpeed),
    ],
    checks: [
      {
        text: 'the permission was slow, hold, slow, drive',
        holds: permissions.join() === 'slow,hold,slow,drive',
      },
      {
        text: 'no motion reached the base while the person was close',
        holds: zero !== undefined && !commands(zero, leaving).some(isMotion),
      },
      {
        text: `nor more than ${SLOW_SPEED} m/s while they were near`,
        holds: commands(slowed, gone).every(({ velocity }) => velocity.linear <= SLOW_SPEED),
      },
      {
        text: 'it set off on a ramp',
        holds: resumed !== undefined && resumed.velocity.linear < SLOW_SPEED,
      },
      {
        text: 'the controller stayed ACTIVE',
        holds: select(happenings, 'state', since).length === 0,
      },
    ],
  };
}
