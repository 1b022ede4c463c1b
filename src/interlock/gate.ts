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
  magnitude,
  scale,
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
}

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
  limit(): SpeedLimit;
  /** The first step down to a lower limit is sent before this returns. */
  setLimit(limit: SpeedLimit, now: number): void;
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
  /** When the next step of a ramp down is due. */
  let stepAt = Infinity;
  let isManualAllowed = false;
  /** While somebody drives by hand, our zeros would fight them. */
  let isDrivenByHand = false;

  function send(velocity: Velocity, now: number): void {
    lastSent = velocity;
    output(velocity, now);
  }

  function pass(command: Velocity, now: number): void {
    lastPassedAt = now;
    send(limiter.apply(command, lastSent, now), now);
  }

  function stop(now: number): void {
    const repeatFor = settings.stop_pub_timeout * 1000 || Infinity;
    state = { type: 'closed', zeroAt: now + ZERO_PERIOD_MS, zerosUntil: now + repeatFor };
    isDrivenByHand = false;
    stepAt = Infinity;
    send(ZERO, now);
  }

  /** Slows what was last sent: towards zero while braking, and otherwise towards the limit. */
  function stepDown(now: number): void {
    const isTooFast = limitTo(limiter.limit(), lastSent) !== lastSent;
    stepAt = state.type === 'braking' || isTooFast ? now + RAMP_STEP_MS : Infinity;
    if (stepAt === Infinity) return;
    const wanted =
      state.type === 'braking' ? scale(state.ramp.from, shareLeft(state.ramp, now)) : lastSent;
    if (isZero(wanted)) stop(now);
    else send(limiter.apply(wanted, lastSent, now), now);
  }

  const timeoutAt = (): number =>
    isDrivenByHand || (state.type === 'open' && !isZero(lastSent))
      ? lastPassedAt + settings.cmd_vel_timeout * 1000
      : Infinity;

  return {
    stop,
    limit: () => limiter.limit(),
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
      const duration = brakingTime(
        magnitude(lastSent),
        settings.stop_deceleration,
        settings.rest_budget,
      );
      state = { type: 'braking', ramp: { from: lastSent, start: now, duration } };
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

    setLimit(limit, now) {
      if (limiter.setLimit(limit, lastSent, now)) stepDown(now);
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
