import { movesIn, type Direction } from './direction.js';
import {
  brakingTime,
  createSpeedLimiter,
  RAMP_STEP_MS,
  shareLeft,
  type LimiterSettings,
  type RampDown,
} from './speedLimiter.js';
import {
  isZero,
  limitTo,
  lowerOf,
  NO_LIMIT,
  magnitude,
  scale,
  withTurn,
  ZERO,
  type SpeedLimit,
  type Velocity,
} from './velocity.js';

const ZERO_PERIOD_MS = 50;

export interface GateSettings extends LimiterSettings {
  cmd_vel_timeout: number;
  stop_pub_timeout: number;
  stop_deceleration: number;
  release_acceleration: number;
  angular_is_steering_angle: boolean;
}

/** What the rules allow of the commands that pass. */
export interface Limits {
  speed: SpeedLimit;
  slowed: readonly { directions: readonly Direction[]; limit: SpeedLimit }[];
  barred: readonly Direction[];
}

export const NO_LIMITS: Limits = { speed: NO_LIMIT, slowed: [], barred: [] };

export type GateMode = 'closed' | 'braking' | 'autonomous' | 'manual';

export interface Gate {
  mode(): GateMode;
  open(): void;
  /** Ends autonomous motion. Zero, or the first step of the ramp, is sent before this returns. */
  close(now: number, allowsRamp: boolean): void;
  /** Sends zero and starts repeating it, whatever the gate was doing. */
  stop(now: number): void;
  /** Stops the repeated zeros: another replica has the base now. */
  hush(): void;
  allowManual(isAllowed: boolean, now: number): void;
  /** The speed limit for the way that the robot last went. */
  limit(): SpeedLimit;
  /** Zero for motion that is barred, or the first step down to a lower limit, is sent before this returns. */
  setLimits(limits: Limits, now: number): void;
  /** Brings motion that is under way down to the limit in one step. */
  cutTo(limit: SpeedLimit, now: number): void;
  /** The autonomous command that was last refused for its direction, unless one has passed since. */
  refused(): Velocity | undefined;
  forgetRefusal(): void;
  /** When motion was last cut short because commands had ceased. */
  timedOutAt(): number;
  /** Makes the next motion a ramp, since Nav2 may be asking for full speed. */
  resumeGently(): void;
  /** A command that passes unchanged is output as the very same object. */
  autonomous(command: Velocity, now: number): void;
  manual(command: Velocity, now: number): void;
  /** Sends whatever is due, and returns when the next thing will be. */
  advance(now: number): number;
}

type State =
  | { type: 'open' }
  | { type: 'braking'; ramp: RampDown }
  | { type: 'closed'; zeroAt: number; zerosUntil: number };

const SILENT: State = { type: 'closed', zeroAt: Infinity, zerosUntil: -Infinity };

/** The one place that decides what the base is sent. It keeps no command, so it can replay none. */
export function createGate(
  settings: GateSettings,
  output: (velocity: Velocity, now: number) => void,
): Gate {
  const limiter = createSpeedLimiter(settings);
  let state = SILENT;
  let lastSent = ZERO;
  let lastPassedAt = -Infinity;
  let limits = NO_LIMITS;
  /** The last command with motion in it. */
  let heading = ZERO;
  let refused: Velocity | undefined;
  let timedOutAt = -Infinity;
  /** When the next step of a ramp down is due. */
  let stepAt = Infinity;
  let isManualAllowed = false;
  /** While somebody drives by hand, our zeros would fight them. */
  let isDrivenByHand = false;

  function send(velocity: Velocity, now: number): void {
    lastSent = velocity;
    output(velocity, now);
  }

  // A steering angle is no speed: scaled down, it would widen the curve.
  const isSteered = settings.angular_is_steering_angle;
  const speedsOf = (velocity: Velocity): Velocity => (isSteered ? withTurn(velocity, 0) : velocity);
  const steeredAs = (command: Velocity, speeds: Velocity): Velocity =>
    isSteered ? withTurn(speeds, command[5]) : speeds;

  const lowestOf = (slowed: Limits['slowed'], limit: SpeedLimit): SpeedLimit =>
    slowed.reduce((lowest, each) => lowerOf(lowest, each.limit), limit);
  const slowing = (velocity: Velocity): Limits['slowed'] =>
    limits.slowed.filter(({ directions }) => movesIn(directions, velocity));

  /** Returns whether the limit has fallen. */
  const followHeading = (now: number): boolean =>
    limiter.setLimit(lowestOf(slowing(heading), limits.speed), speedsOf(lastSent), now);

  /** The whole command, since dropping one axis would change the path. */
  function refuse(command: Velocity, now: number): void {
    if (state.type === 'braking') return stop(now);
    if (state.type === 'open') refused = command;
    limiter.rampFromRest(settings.resume_acceleration);
    send(ZERO, now);
  }

  function pass(command: Velocity, now: number): void {
    lastPassedAt = now;
    if (movesIn(limits.barred, command)) return refuse(command, now);
    const wanted = speedsOf(command);
    if (!isZero(wanted)) [heading, refused] = [command, undefined];
    if (limits.slowed.length > 0 && followHeading(now)) stepAt = now + RAMP_STEP_MS;
    // There is no ramp down to the limit of a direction that the robot did not have.
    const entered = slowing(command).filter(({ directions }) => !movesIn(directions, lastSent));
    const sent = speedsOf(lastSent);
    const limited = limitTo(lowestOf(entered, NO_LIMIT), limiter.apply(wanted, sent, now));
    const speeds = state.type === 'open' ? limiter.setOff(limited, sent, now) : limited;
    send(speeds === wanted ? command : steeredAs(command, speeds), now);
  }

  function stop(now: number): void {
    const repeatFor = settings.stop_pub_timeout * 1000 || Infinity;
    state = { type: 'closed', zeroAt: now + ZERO_PERIOD_MS, zerosUntil: now + repeatFor };
    isDrivenByHand = false;
    stepAt = Infinity;
    refused = undefined;
    send(ZERO, now);
  }

  /** Slows what was last sent: towards zero while braking, and otherwise towards the limit. */
  function stepDown(now: number): void {
    const sent = speedsOf(lastSent);
    const isTooFast = limitTo(limiter.limit(), sent) !== sent;
    stepAt = state.type === 'braking' || isTooFast ? now + RAMP_STEP_MS : Infinity;
    if (stepAt === Infinity) return;
    const wanted =
      state.type === 'braking' ? scale(state.ramp.from, shareLeft(state.ramp, now)) : sent;
    if (isZero(wanted)) stop(now);
    else send(steeredAs(lastSent, limiter.apply(wanted, sent, now)), now);
  }

  const timeoutAt = (): number =>
    isDrivenByHand || (state.type === 'open' && !isZero(lastSent))
      ? lastPassedAt + settings.cmd_vel_timeout * 1000
      : Infinity;

  return {
    stop,
    limit: () => limiter.limit(),
    refused: () => refused,
    forgetRefusal: () => (refused = undefined),
    timedOutAt: () => timedOutAt,
    resumeGently: () => limiter.rampFromRest(settings.resume_acceleration),

    mode() {
      if (state.type === 'closed') return isManualAllowed ? 'manual' : 'closed';
      return state.type === 'open' ? 'autonomous' : 'braking';
    },

    open() {
      if (state.type === 'open') return;
      state = { type: 'open' };
      if (settings.release_acceleration > 0) limiter.rampFromRest(settings.release_acceleration);
    },

    close(now, allowsRamp) {
      if (state.type === 'closed' || (state.type === 'braking' && allowsRamp)) return;
      if (!allowsRamp || settings.stop_deceleration === 0) return stop(now);
      const from = speedsOf(lastSent);
      const duration = brakingTime(
        magnitude(from),
        settings.stop_deceleration,
        settings.rest_budget,
      );
      state = { type: 'braking', ramp: { from, start: now, duration } };
      stepDown(now);
    },

    hush() {
      state = SILENT;
    },

    allowManual(isAllowed, now) {
      const mustStop = isManualAllowed && !isAllowed && state.type === 'closed';
      isManualAllowed = isAllowed;
      if (mustStop) stop(now);
    },

    cutTo(limit, now) {
      const sent = speedsOf(lastSent);
      const slower = limitTo(limit, sent);
      if (slower !== sent) send(steeredAs(lastSent, slower), now);
    },

    setLimits(next, now) {
      limits = next;
      if (movesIn(limits.barred, lastSent)) refuse(lastSent, now);
      if (refused && !movesIn(limits.barred, refused)) refused = undefined;
      if (followHeading(now)) stepDown(now);
    },

    autonomous(command, now) {
      if (state.type === 'open') pass(command, now);
      else if (state.type === 'closed' && now > state.zerosUntil && !isDrivenByHand)
        send(ZERO, now);
    },

    manual(command, now) {
      if (state.type !== 'closed' || !isManualAllowed) return;
      isDrivenByHand = true;
      pass(command, now);
    },

    advance(now) {
      if (now >= timeoutAt()) {
        isDrivenByHand = false;
        if (!isZero(speedsOf(lastSent))) timedOutAt = now;
        if (!isZero(lastSent)) send(ZERO, now);
      }
      if (now >= stepAt) stepDown(now);
      if (state.type !== 'closed') return Math.min(stepAt, timeoutAt());
      if (now >= state.zeroAt) {
        const next = Math.max(state.zeroAt + ZERO_PERIOD_MS, now + 1);
        state = { ...state, zeroAt: next <= state.zerosUntil ? next : Infinity };
        if (!isDrivenByHand) send(ZERO, now);
      }
      return Math.min(state.zeroAt, stepAt, timeoutAt());
    },
  };
}
