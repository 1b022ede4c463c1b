import { seconds, type Finding } from '../rule.js';
import { angularSpeed, isZero, linearSpeed, withTurn, ZERO, type Velocity } from '../velocity.js';
import { createWrongWayWatch } from './wrongWay.js';

/** Older odometry says nothing about now. */
const CURRENT_MS = 500;
const RUNAWAY_MS = 500;
/** Longer than a heavy base takes to set off. */
const NOT_FOLLOWING_MS = 2000;
/** A base may be this many times as fast as commanded, and each axis's margin on top. */
const OVERSPEED = 1.2;
/** `braking` is far gentler than any base; below `moves`, friction may keep a sound one standing. */
const LINEAR = { speedOf: linearSpeed, margin: 0.2, braking: 0.25, moves: 0.1, unit: 'm/s' };
const ANGULAR = { speedOf: angularSpeed, margin: 0.4, braking: 0.5, moves: 0.3, unit: 'rad/s' };

export interface MotionWatch {
  /** `isOurs`: the gate alone commands the base now, and no person does. */
  noteCommand(velocity: Velocity, now: number, isOurs?: boolean): void;
  noteOdometry(velocity: Velocity, isOurs: boolean, now: number): void;
  runaway: (now: number) => Finding | undefined;
  notFollowing: (now: number) => Finding | undefined;
  /** Whether the robot has been driving for a while with no odometry to judge it by. */
  isBlind(now: number): boolean;
}

/** Compares what the base does with what it was told. */
export function createMotionWatch(settings: {
  rest_linear_speed: number;
  rest_angular_speed: number;
  angular_is_steering_angle: boolean;
}): MotionWatch {
  /** `coasting`: how fast the base may still be, from what was commanded lately. */
  const axes = (settings.angular_is_steering_angle ? [LINEAR] : [LINEAR, ANGULAR]).map((axis) => ({
    ...axis,
    coasting: 0,
  }));
  const wrongWay = createWrongWayWatch();
  let commanded = ZERO;
  let measured = { velocity: ZERO, at: -Infinity };
  let coastedAt = 0;
  let drivingSince: number | undefined;
  let tooFast: { axis: typeof LINEAR; since: number } | undefined;
  let standing: typeof tooFast;

  function coast(now: number): void {
    for (const axis of axes) {
      const slowed = axis.coasting - (axis.braking * (now - coastedAt)) / 1000;
      axis.coasting = Math.max(slowed, axis.speedOf(commanded));
    }
    coastedAt = now;
  }

  function findingOf(state: typeof tooFast, wait: number, now: number): Finding | undefined {
    if (!state || now - measured.at > CURRENT_MS || measured.at - state.since < wait)
      return undefined;
    const speed = (velocity: Velocity): string =>
      `${state.axis.speedOf(velocity).toFixed(2)} ${state.axis.unit}`;
    const text = `the base moves at ${speed(measured.velocity)} while commanded ${speed(commanded)}`;
    return { kind: 'bad', text: `${text} (for ${seconds(now - state.since)})` };
  }

  const wrongWayAt = (now: number): Finding | undefined =>
    now - measured.at > CURRENT_MS ? undefined : wrongWay.finding();

  return {
    runaway: (now) => findingOf(tooFast, RUNAWAY_MS, now) ?? wrongWayAt(now),
    notFollowing: (now) => findingOf(standing, NOT_FOLLOWING_MS, now) ?? wrongWayAt(now),

    isBlind: (now) => now - Math.max(drivingSince ?? now, measured.at) >= NOT_FOLLOWING_MS,

    noteCommand(velocity, now, isOurs = false) {
      drivingSince = isOurs && !isZero(velocity) ? (drivingSince ?? now) : undefined;
      coast(now);
      commanded = settings.angular_is_steering_angle ? withTurn(velocity, 0) : velocity;
      coast(now);
    },

    noteOdometry(velocity, isOurs, now) {
      if (now - measured.at > CURRENT_MS) tooFast = standing = undefined;
      measured = { velocity, at: now };
      wrongWay.hear(velocity, isOurs ? commanded : ZERO, now);
      coast(now);
      // A runaway that has stopped the robot lasts while the base runs on.
      const isJudged = isOurs || (tooFast !== undefined && now - tooFast.since >= RUNAWAY_MS);
      if (!isJudged) for (const axis of axes) axis.coasting = axis.speedOf(velocity);

      const fast = axes.find(
        (axis) => axis.speedOf(velocity) > axis.coasting * OVERSPEED + axis.margin,
      );
      tooFast = fast && { axis: fast, since: tooFast?.since ?? now };

      const isAtRest =
        linearSpeed(velocity) <= settings.rest_linear_speed &&
        angularSpeed(velocity) <= settings.rest_angular_speed;
      const ignored =
        isOurs && isAtRest ? axes.find((axis) => axis.speedOf(commanded) >= axis.moves) : undefined;
      // A slow for this fault can take the command under `moves`, which proves nothing.
      const isStillStanding =
        isOurs &&
        isAtRest &&
        !isZero(commanded) &&
        now - (standing?.since ?? now) >= NOT_FOLLOWING_MS;
      if (!isStillStanding) standing = ignored && { axis: ignored, since: standing?.since ?? now };
    },
  };
}
