import type { Command } from '../ros/twistCodec.js';
import { isZero, magnitude, scale, ZERO, type Velocity } from './velocity.js';

const ZERO_PERIOD_MS = 50;
const RAMP_STEP_MS = 20;
/** The share of the rest budget that a ramp may take; the base needs the remainder to follow it. */
const RAMP_SHARE = 0.8;

export interface GateSettings {
  cmd_vel_timeout: number;
  stop_pub_timeout: number;
  stop_deceleration: number;
  release_acceleration: number;
  rest_budget: number;
}

export type GateMode = 'closed' | 'braking' | 'autonomous' | 'manual';

/** `original` is given when the velocity is that command's own, unchanged. */
export type GateOutput = (velocity: Velocity, original?: Command) => void;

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
  /** No command stands for one that could not be read. */
  autonomous(command: Command | undefined, now: number): void;
  manual(command: Command | undefined, now: number): void;
  /** Sends whatever is due, and returns when the next thing will be. */
  advance(now: number): number;
}

type State =
  | { type: 'open'; movingSince: number | undefined }
  | { type: 'braking'; from: Velocity; start: number; duration: number; stepAt: number }
  | { type: 'closed'; zeroAt: number; zerosUntil: number };

const SILENT: State = { type: 'closed', zeroAt: Infinity, zerosUntil: -Infinity };

/** The one place that decides what the base is sent. It keeps no command, so it can replay none. */
export function createGate(settings: GateSettings, output: GateOutput): Gate {
  let state = SILENT;
  let lastSent = ZERO;
  let lastPassedAt = -Infinity;
  let isManualAllowed = false;
  /** While somebody drives by hand, our zeros would fight them. */
  let isDrivenByHand = false;

  function send(velocity: Velocity, original?: Command): void {
    lastSent = velocity;
    output(velocity, original);
  }

  function pass(command: Command | undefined, now: number, limit = Infinity): void {
    lastPassedAt = now;
    if (!command) return send(ZERO);
    const factor = limit === Infinity ? 1 : limit / magnitude(command.velocity);
    if (factor < 1) send(scale(command.velocity, factor));
    else send(command.velocity, command);
  }

  function stop(now: number): void {
    const repeatFor = settings.stop_pub_timeout * 1000 || Infinity;
    state = { type: 'closed', zeroAt: now + ZERO_PERIOD_MS, zerosUntil: now + repeatFor };
    isDrivenByHand = false;
    send(ZERO);
  }

  function brake(ramp: State & { type: 'braking' }, now: number): void {
    // Each step sends the speed that is due at its end, so that even the first one slows down.
    const left = 1 - (now + RAMP_STEP_MS - ramp.start) / ramp.duration;
    if (left <= 0) return stop(now);
    state = { ...ramp, stepAt: now + RAMP_STEP_MS };
    send(scale(ramp.from, left));
  }

  const timeoutAt = (): number =>
    isDrivenByHand || (state.type === 'open' && !isZero(lastSent))
      ? lastPassedAt + settings.cmd_vel_timeout * 1000
      : Infinity;

  return {
    stop,

    mode() {
      if (state.type === 'closed') return isManualAllowed ? 'manual' : 'closed';
      return state.type === 'open' ? 'autonomous' : 'braking';
    },

    open() {
      state = { type: 'open', movingSince: undefined };
    },

    close(now, allowsRamp) {
      if (state.type === 'closed' || (state.type === 'braking' && allowsRamp)) return;
      if (!allowsRamp || settings.stop_deceleration === 0) return stop(now);
      const wanted = magnitude(lastSent) / settings.stop_deceleration;
      const duration = Math.min(wanted, RAMP_SHARE * settings.rest_budget) * 1000;
      brake({ type: 'braking', from: lastSent, start: now, duration, stepAt: now }, now);
    },

    hush() {
      state = SILENT;
    },

    allowManual(isAllowed, now) {
      const mustStop = isManualAllowed && !isAllowed && state.type === 'closed';
      isManualAllowed = isAllowed;
      if (mustStop) stop(now);
    },

    autonomous(command, now) {
      if (state.type === 'open') {
        if (settings.release_acceleration === 0) return pass(command, now);
        if (command && !isZero(command.velocity)) state.movingSince ??= now;
        pass(
          command,
          now,
          (settings.release_acceleration * (now - (state.movingSince ?? now))) / 1000,
        );
      } else if (state.type === 'closed' && now > state.zerosUntil && !isDrivenByHand) {
        send(ZERO);
      }
    },

    manual(command, now) {
      if (state.type !== 'closed' || !isManualAllowed) return;
      isDrivenByHand = true;
      pass(command, now);
    },

    advance(now) {
      if (now >= timeoutAt()) {
        isDrivenByHand = false;
        if (!isZero(lastSent)) send(ZERO);
      }
      if (state.type === 'braking' && now >= state.stepAt) brake(state, now);
      if (state.type === 'closed' && now >= state.zeroAt) {
        const next = Math.max(state.zeroAt + ZERO_PERIOD_MS, now + 1);
        state = { ...state, zeroAt: next <= state.zerosUntil ? next : Infinity };
        if (!isDrivenByHand) send(ZERO);
      }
      const own =
        state.type === 'braking' ? state.stepAt : state.type === 'closed' ? state.zeroAt : Infinity;
      return Math.min(own, timeoutAt());
    },
  };
}
