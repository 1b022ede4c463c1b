import { messageOf } from '../../config/userError.js';
import type { CheckConfig } from '../config/index.js';
import { certainError, isFaulty, warning, type Probe, type Reading } from './probe.js';

/** Discovery alone can take this long. */
const LEAST_START_UP_MS = 3000;

const NOT_NAVIGATING: Reading = { level: 'OK', reason: 'not judged while navigation is stopped' };
const RESTING: Reading = { level: 'OK', reason: 'resting' };

/** `unknown` while no controller is heard; every check is judged then. */
export type Navigation = 'active' | 'stopped' | 'unknown';

/** A probe with its policy: grace, duty cycle, latch, and when it applies. */
export interface Check {
  readonly config: CheckConfig;
  /** As it is reported. ERROR and STALE keep the check's heartbeats down. */
  reading: Reading;
  /** The fault is live and its grace is over, so reactions run. */
  isFault: boolean;
  isLatched: boolean;
  hasBeenHealthy: boolean;
  /** Undefined while it rests. */
  probe: Probe | undefined;
  /** Judges anew, and says whether that is a change to report. */
  update(now: number, navigation: Navigation): boolean;
  /** The monitor itself was stalled: silence proves nothing about the source for a while. */
  forgiveStall(now: number): void;
  /** Clears the latch. A live fault sets it again at the next update. */
  acknowledge(): void;
}

/** Time in which a fault that may be mere lateness starts no reaction and sets no latch. */
interface Grace {
  until: number;
  why: string;
  /** Whether the heartbeats wait meanwhile. They cannot, where the robot is already driving. */
  isBlocking: boolean;
}

export function createCheck(config: CheckConfig, openProbe: () => Probe, startedAt: number): Check {
  const duty = config.duty_cycle;
  const givenGrace = config.grace === undefined ? undefined : config.grace * 1000;
  let grace: Grace | undefined;
  let latched: Reading | undefined;
  let wasSuspended = false;
  let phaseEnd = Infinity;
  let isWaiting = false;

  function watch(now: number, why: string, isBlocking: boolean): Probe {
    const probe = openProbe();
    const length = givenGrace ?? Math.max(LEAST_START_UP_MS, probe.patience + 1000);
    grace = { until: now + length, why, isBlocking };
    phaseEnd = duty ? now + duty.watch * 1000 : Infinity;
    return probe;
  }

  function cycle(now: number): void {
    if (!duty || now < phaseEnd) return;
    if (!check.probe) {
      check.probe = watch(now, 'waking', false);
    } else if (!check.isFault && !isWaiting) {
      check.probe.close?.();
      check.probe = undefined;
      phaseEnd = now + duty.rest * 1000;
    }
  }

  function judge(now: number, navigation: Navigation): Reading {
    check.isFault = isWaiting = false;
    if (!check.probe) return RESTING;
    const reading = readSafely(check.probe, now);

    if (config.only_while_navigating && navigation === 'stopped') {
      wasSuspended = true;
      return NOT_NAVIGATING;
    }
    if (wasSuspended) {
      const until = now + (givenGrace ?? check.probe.patience);
      grace = { until, why: 'navigation has just started', isBlocking: false };
      wasSuspended = false;
    }

    if (!isFaulty(reading)) {
      check.hasBeenHealthy = true;
      grace = undefined;
    } else if (grace && now < grace.until && !reading.isCertain) {
      isWaiting = true;
      const reason = `${grace.why}: ${reading.reason}`;
      return grace.isBlocking ? { level: reading.level, reason } : warning(reason);
    } else {
      check.isFault = true;
    }
    return reading;
  }

  const check: Check = {
    config,
    reading: { level: 'STALE', reason: 'starting' },
    isFault: false,
    isLatched: false,
    hasBeenHealthy: false,
    probe: watch(startedAt, 'starting', true),

    update(now, navigation) {
      const [levelBefore, wasFault] = [check.reading.level, check.isFault];
      const live = judge(now, navigation);
      cycle(now);
      if (config.latch && check.isFault) {
        latched = { level: live.level, reason: `latched until acknowledged: ${live.reason}` };
      }
      check.isLatched = latched !== undefined;
      check.reading = check.isFault ? live : (latched ?? live);
      return check.reading.level !== levelBefore || (check.isFault && !wasFault);
    },

    forgiveStall(now) {
      if (check.isFault || isWaiting || !check.probe) return;
      const until = now + check.probe.patience + 1000;
      grace = { until, why: 'the monitor was stalled', isBlocking: true };
    },

    acknowledge() {
      latched = undefined;
      check.probe?.acknowledge?.();
    },
  };
  return check;
}

function readSafely(probe: Probe, now: number): Reading {
  try {
    return probe.read(now);
  } catch (cause) {
    return certainError(`the check itself failed: ${messageOf(cause)}`);
  }
}
