import {
  angularSpeed,
  isZero,
  limitTo,
  linearSpeed,
  lowerOf,
  magnitude,
  NO_LIMIT,
  speedLimitOf,
  type SpeedLimit,
  type Velocity,
} from './velocity.js';

export const RAMP_STEP_MS = 20;
/** The share of the rest budget that a ramp may take; the base needs the remainder to follow it. */
const RAMP_SHARE = 0.8;
/** A robot has set off when it has come this far, whatever it did on the spot before. */
const SET_OFF_METRES = 0.5;
/** A longer gap between two commands earns no more speed. */
const LONGEST_STEP_MS = 250;

export interface LimiterSettings {
  max_linear_speed: number;
  max_angular_speed: number;
  slow_deceleration: number;
  resume_acceleration: number;
  rest_budget: number;
}

export interface RampDown {
  from: Velocity;
  start: number;
  duration: number;
}

export interface SpeedLimiter {
  /** The lowest limit in force. */
  limit(): SpeedLimit;
  /** Takes the rules' limit. Returns whether it fell. `sent` is what the base was last sent. */
  setLimit(ofRules: SpeedLimit, sent: Velocity, now: number): boolean;
  /** Ramps up the next motion, whenever that comes. The gentler of two such ramps wins. */
  rampFromRest(acceleration: number): void;
  /** What may follow `sent`, of `wanted`. */
  apply(wanted: Velocity, sent: Velocity, now: number): Velocity;
  /** The same for Nav2 alone. A turn on the spot uses up a ramp that runs by the clock, so this one goes by speed. */
  setOff(wanted: Velocity, sent: Velocity, now: number): Velocity;
}

/** How long it takes to lose so much speed. */
export const brakingTime = (loss: number, deceleration: number, restBudget: number): number =>
  Math.min(loss / deceleration, RAMP_SHARE * restBudget) * 1000;

/** How much of a ramp is left at the end of the step that begins now, so that even the first one slows. */
export const shareLeft = ({ start, duration }: RampDown, now: number): number =>
  Math.max(0, 1 - (now + RAMP_STEP_MS - start) / duration);

/** Keeps speed under a ceiling, which falls and rises on ramps. */
export function createSpeedLimiter(settings: LimiterSettings): SpeedLimiter {
  let limit = speedLimitOf(settings);
  let rampsDown: (RampDown & { to: SpeedLimit })[] = [];
  let rampUp: { from: SpeedLimit; acceleration: number; start?: number } | undefined;
  let settingOff: { acceleration: number; metres: number; movedAt?: number } | undefined;

  const isBraking = (now: number): boolean => rampsDown.some((ramp) => shareLeft(ramp, now) > 0);

  function risingCeiling(now: number): SpeedLimit {
    if (!rampUp) return NO_LIMIT;
    const gain = (rampUp.acceleration * (now - (rampUp.start ?? now))) / 1000;
    return { linear: rampUp.from.linear + gain, angular: rampUp.from.angular + gain };
  }

  function fallingCeiling(sent: Velocity, now: number): SpeedLimit {
    if (!isBraking(now)) return limit;
    const ceilings = rampsDown.map((ramp) => {
      // Above its limit a ramp only slows, whatever is commanded.
      function onAxis(speedOf: (velocity: Velocity) => number, to: number): number {
        const excess = speedOf(ramp.from) - to;
        if (excess <= 0) return to;
        return Math.max(to, Math.min(speedOf(sent), to + excess * shareLeft(ramp, now)));
      }
      return {
        linear: onAxis(linearSpeed, ramp.to.linear),
        angular: onAxis(angularSpeed, ramp.to.angular),
      };
    });
    return ceilings.reduce(lowerOf);
  }

  function setOff(wanted: Velocity, sent: Velocity, now: number): Velocity {
    if (!settingOff) return wanted;
    const step = Math.min(now - (settingOff.movedAt ?? now), LONGEST_STEP_MS) / 1000;
    const linear = linearSpeed(sent) + settingOff.acceleration * step;
    const allowed = limitTo({ linear, angular: Infinity }, wanted);
    settingOff.movedAt = now;
    settingOff.metres += linearSpeed(sent) * step;
    if (allowed === wanted && settingOff.metres >= SET_OFF_METRES) settingOff = undefined;
    return allowed;
  }

  return {
    setOff,
    limit: () => limit,

    setLimit(ofRules, sent, now) {
      const before = limit;
      // A ramp down ends before a limit is lifted.
      if (!isBraking(now)) rampsDown = [];
      limit = [ofRules, speedLimitOf(settings), ...(rampsDown.length > 0 ? [before] : [])].reduce(
        lowerOf,
      );

      const isLifted = limit.linear > before.linear || limit.angular > before.angular;
      const isWaitingForMotion = rampUp !== undefined && rampUp.start === undefined;
      if (isLifted && !isWaitingForMotion) {
        // While a limit stands, from what it allowed: one that keeps rising would otherwise hold the robot back.
        const floor =
          ofRules.linear < Infinity || limit.linear === before.linear ? before.linear : 0;
        const from = lowerOf(risingCeiling(now), {
          ...before,
          linear: Math.max(floor, linearSpeed(sent)),
        });
        rampUp = { from, acceleration: settings.resume_acceleration, start: now };
      }

      if (limit.linear >= before.linear && limit.angular >= before.angular) return false;
      const loss = magnitude(sent) - magnitude(limitTo(limit, sent));
      const duration = brakingTime(loss, settings.slow_deceleration, settings.rest_budget);
      rampsDown.push({ from: sent, to: limit, start: now, duration });
      return true;
    },

    rampFromRest(acceleration) {
      const waiting = rampUp && rampUp.start === undefined ? rampUp.acceleration : Infinity;
      rampUp = { from: { linear: 0, angular: 0 }, acceleration: Math.min(acceleration, waiting) };
      settingOff = { acceleration: rampUp.acceleration, metres: 0 };
    },

    apply(wanted, sent, now) {
      if (isZero(wanted)) return wanted;
      if (rampUp) rampUp.start ??= now;
      return limitTo(lowerOf(risingCeiling(now), fallingCeiling(sent, now)), wanted);
    },
  };
}
