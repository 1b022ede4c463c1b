import { messageOf } from '../../config/userError.js';
import type { CheckConfig } from '../config/index.js';
import { createExcuse, type Blackout, type Excuse } from './excuse.js';
import { isUp, type Navigation } from './navigation.js';
import {
  certainError,
  error,
  isFaulty,
  saysHowItEnds,
  standsUntil,
  unjudged,
  warning,
  withoutReaction,
  type LastingSource,
  type Probe,
  type Reading,
} from './probe.js';

/** Discovery alone can take this long. */
const LEAST_START_UP_MS = 3000;
/** After a blackout, for a probe that cannot say how long its source needs. */
const USUAL_PATIENCE_MS = 1000;
/** What these look at goes on while a simulator is paused. */
const ON_WALL_TIME: CheckConfig['type'][] = ['node', 'script', 'module', 'host'];

const NOT_NAVIGATING = unjudged({ level: 'OK', reason: 'not judged while navigation is stopped' });
const RESTING = unjudged({ level: 'OK', reason: 'resting' });
const EXCUSES = { stall: 'the monitor was stalled', pause: 'the simulator was paused' };

/** What goes on around the checks. */
export interface Circumstances {
  navigation: Navigation;
  /** One of Nav2's servers has stopped answering. */
  isServerLost?: boolean;
  /** When the monitor's stall began, while its backlog may still be arriving. */
  stalledSince?: number;
  /** When the simulator's clock came to a standstill. */
  pausedSince?: number;
}

/** A probe with its policy: grace, duty cycle, latch, and when it applies. */
export interface Check {
  readonly config: CheckConfig;
  /** As it is reported. ERROR and STALE keep the check's heartbeats down. */
  reading: Reading;
  /** The fault is live and its grace is over, so reactions run. */
  isFault: boolean;
  isLatched: boolean;
  hasBeenHealthy: boolean;
  /** Set while its source is late and a blackout may be why. It is not known to be healthy then. */
  excusedBy: Blackout['type'] | undefined;
  /** What would be its fault, while `hold_for` lets that only hold the robot. */
  holdingFor: Reading | undefined;
  /** Undefined while it rests. */
  probe: Probe | undefined;
  /** Judges anew, and says whether that is a change to report. */
  update(now: number, circumstances: Circumstances): boolean;
  /** The reason of a fault that must outlive the monitor. */
  lastingFault(): string | undefined;
  /** Takes back what `lastingFault` gave before a restart. */
  restore(reason: string): void;
  /** The sources that have to be heard before its fault ends, so that no other speaks for them. */
  lastingSources(): LastingSource[];
  restoreSource(source: LastingSource): void;
  /** Ends a fault that is latched or waits for evidence. A live one is back at the next update. */
  acknowledge(): void;
}

/** Time in which a fault that may be mere lateness starts no reaction and sets no latch. */
interface Grace {
  until: number;
  why: string;
  /** Whether the heartbeats wait meanwhile. They cannot, where the robot is already driving. */
  isBlocking: boolean;
}

export const canLatch = (config: CheckConfig): boolean =>
  config.latch || config.type === 'watchdog' || (config.type === 'quiet' && !config.clear_after);

export function createCheck(config: CheckConfig, openProbe: () => Probe, startedAt: number): Check {
  const duty = config.duty_cycle;
  const givenGrace = config.grace === undefined ? undefined : config.grace * 1000;
  let grace: Grace | undefined;
  let excuse: Excuse;
  let skippedUntil = startedAt;
  let latched: Reading | undefined;
  /** A fault that waits for evidence. */
  let standing: Reading | undefined;
  let wasSuspended = false;
  let phaseEnd = Infinity;
  let isWaiting = false;
  let holdEnd: number | undefined;

  const graceFor = (probe: Probe): number =>
    givenGrace ?? Math.max(LEAST_START_UP_MS, probe.patience + 1000);

  function watch(now: number, why: string, isBlocking: boolean): Probe {
    const probe = openProbe();
    grace = { until: now + graceFor(probe), why, isBlocking };
    excuse = createExcuse(probe.patience || USUAL_PATIENCE_MS);
    phaseEnd = duty ? now + duty.watch * 1000 : Infinity;
    return probe;
  }

  function cycle(now: number): void {
    if (!duty || now < phaseEnd || check.holdingFor) return;
    if (!check.probe) {
      check.probe = watch(now, 'waking', false);
    } else if (!check.isFault && !isWaiting && !check.excusedBy && !check.probe.isTiming?.()) {
      check.probe.close?.();
      check.probe = undefined;
      phaseEnd = now + duty.rest * 1000;
    }
  }

  function blackoutIn({ stalledSince, pausedSince }: Circumstances): Blackout | undefined {
    if (pausedSince !== undefined && !ON_WALL_TIME.includes(config.type)) {
      return { type: 'pause', since: pausedSince };
    }
    return stalledSince === undefined ? undefined : { type: 'stall', since: stalledSince };
  }

  function skip(probe: Probe, { since }: Blackout, now: number): void {
    const from = Math.max(since, skippedUntil);
    skippedUntil = now;
    probe.skip?.(from, now);
    if (grace && from < grace.until) grace.until += now - from;
  }

  /** A source whose publisher has gone is not merely late. */
  function isOnlyHeld({ code, isLate }: Reading, now: number): boolean {
    if (config.type !== 'topic' || !config.hold_for || code !== 'silent' || !isLate) return false;
    holdEnd ??= now + config.hold_for * 1000;
    return now < holdEnd;
  }

  function isSuspended({ navigation, isServerLost = false }: Circumstances): boolean {
    // A server that dies takes its topics with it. The controller recovers from that by itself.
    if (navigation === 'held') return isServerLost;
    return navigation === 'stopped' && holdEnd === undefined;
  }

  function judge(now: number, circumstances: Circumstances): Reading {
    const wasFailing = check.isFault || isWaiting;
    check.isFault = isWaiting = false;
    if (!check.holdingFor && !check.excusedBy) holdEnd = undefined;
    check.excusedBy = check.holdingFor = undefined;
    const { probe } = check;
    if (!probe) return RESTING;
    const blackout = blackoutIn(circumstances);
    if (blackout) skip(probe, blackout, now);
    const reading = readSafely(probe, now);
    const excusedBy = excuse.judge(reading.isLate ?? false, blackout, now);

    if (standing && (isFaulty(reading) || reading.isUnjudged)) {
      check.isFault = true;
      return isFaulty(reading) ? standingAs(reading) : standing;
    }
    standing = undefined;

    if (config.only_while_navigating && isSuspended(circumstances)) {
      wasSuspended = true;
      return NOT_NAVIGATING;
    }
    if (wasSuspended) {
      const until = Math.max(now + (givenGrace ?? probe.patience), grace?.until ?? now);
      grace = { until, why: 'navigation has just started', isBlocking: false };
      wasSuspended = false;
    }

    if (!isFaulty(reading)) {
      check.hasBeenHealthy = true;
      grace = undefined;
      return reading;
    }
    if (grace && now < grace.until && !reading.isCertain) {
      isWaiting = true;
      const reason = `${grace.why}: ${reading.reason}`;
      return grace.isBlocking ? { ...reading, reason } : warning(reason);
    }
    if (excusedBy && !wasFailing) {
      check.excusedBy = excusedBy;
      return warning(`${EXCUSES[excusedBy]}: ${reading.reason}`);
    }
    if (!wasFailing && isOnlyHeld(reading, now)) {
      check.holdingFor = reading;
      return warning(`the robot is held: ${reading.reason}`);
    }
    check.isFault = true;
    // Its own stop would suspend it, and so end the fault.
    const hasDriven = isUp(circumstances.navigation) || holdEnd !== undefined;
    const fault = config.only_while_navigating && hasDriven ? standingAs(reading) : reading;
    if (fault.needsEvidence) standing = fault;
    // A driver's rate is unsteady at first, and restarting it for that would begin it all again.
    const isSettling = config.type === 'topic' && config.rate && now < startedAt + graceFor(probe);
    return isSettling ? withoutReaction(fault) : fault;
  }

  const check: Check = {
    config,
    reading: { level: 'STALE', code: 'starting', reason: 'starting' },
    isFault: false,
    isLatched: false,
    hasBeenHealthy: false,
    excusedBy: undefined,
    holdingFor: undefined,
    probe: watch(startedAt, 'starting', true),

    update(now, circumstances) {
      const [levelBefore, wasFault] = [check.reading.level, check.isFault];
      const live = judge(now, circumstances);
      cycle(now);
      // Discovery can outlast any grace, and a source that is only slow to appear has not failed.
      const isUnheard = live.level === 'STALE' && !check.hasBeenHealthy;
      if (config.latch && check.isFault && !isUnheard) latched = live;
      check.isLatched = latched !== undefined;
      check.reading = latched && !check.isFault ? asLatched(latched) : live;
      return check.reading.level !== levelBefore || (check.isFault && !wasFault);
    },

    lastingFault: () => (check.reading.isLasting ? check.reading : (latched ?? standing))?.reason,

    restore(reason) {
      const fault = error('latched', reason);
      if (canLatch(config)) latched = fault;
      else standing = withoutReaction(saysHowItEnds(fault) ? fault : standingAs(fault));
    },

    lastingSources: () => (isFaulty(check.reading) && check.probe?.lastingSources?.()) || [],
    restoreSource: (source) => check.probe?.inherit?.(source, startedAt),

    acknowledge() {
      latched = standing = undefined;
      check.probe?.acknowledge?.();
    },
  };
  return check;
}

const standingAs = (fault: Reading): Reading =>
  fault.needsEvidence ? fault : standsUntil('it is seen healthy', fault);

const asLatched = ({ level, code, measured, reason }: Reading): Reading => ({
  level,
  code,
  measured,
  reason: `latched until acknowledged: ${reason}`,
});

function readSafely(probe: Probe, now: number): Reading {
  try {
    return probe.read(now);
  } catch (cause) {
    return certainError('cannot_judge', `the check itself failed: ${messageOf(cause)}`);
  }
}
