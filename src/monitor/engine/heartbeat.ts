import { MAX_CAUSES, type CheckCause, type CheckCode } from '../../formats/causes.js';
import type { Check } from './check.js';
import { inSeconds, isFaulty, type Reading } from './probe.js';

export interface HeartbeatOptions {
  /** Milliseconds of unbroken health before it rises. */
  riseAfter: number;
  /** If false, it rises only by an override. */
  isAutomatic: boolean;
  /** What of a check drops it, if that is not the check's fault. */
  faultOf?: (check: Check) => Reading | undefined;
}

export interface Heartbeat {
  readonly topic: string;
  /** Those whose faults drop it. */
  readonly checks: Check[];
  value: boolean;
  /** The monitor was stalled and cannot yet tell whether it is still true, so it must not say so. */
  isInDoubt: boolean;
  /** What has kept it false since it fell, first cause first. A new list after each change. */
  causes: readonly CheckCause[];
  update(isPaused: boolean, now: number): void;
  /** True skips the wait, and is refused during a fault. False starts the wait again. */
  override(value: boolean): boolean;
}

const MONITOR = 'monitor';

/** A cause that lies with the monitor, not with one of its checks. */
export const ownCause = (code: CheckCode, text: string): CheckCause => ({
  check: MONITOR,
  code,
  measured: '',
  text,
  isLive: true,
});

const PAUSED = ownCause('monitor_paused', 'it is paused until start_monitoring is called');
const OVERRIDDEN = ownCause('overridden', 'the heartbeat was set to false through its service');

const ownFault = ({ reading }: Check): Reading | undefined =>
  isFaulty(reading) ? reading : undefined;

const causeOf = ({ config }: Check, reading: Reading): CheckCause => ({
  check: config.name,
  code: reading.code ?? 'cannot_judge',
  measured: reading.measured ?? '',
  text: reading.reason,
  isLive: true,
});

const isOfSameSource = (a: CheckCause, b: CheckCause): boolean =>
  a.check === b.check && (a.check !== MONITOR || a.code === b.code);

/** Falls at once and rises slowly. It starts low. */
export function createHeartbeat(topic: string, options: HeartbeatOptions): Heartbeat {
  const { riseAfter, isAutomatic, faultOf = ownFault } = options;
  const starting = ownCause(
    'starting',
    isAutomatic
      ? `it has started, and waits for ${inSeconds(riseAfter)} of health`
      : 'it has started, and waits for an override, since auto_safety_tagging is false',
  );
  let healthySince: number | undefined;
  let wasHealthy = false;
  let hasRisen = false;

  function noteCauses(live: CheckCause[]): void {
    const known = heartbeat.causes;
    const isNew = (cause: CheckCause): boolean => !known.some((it) => isOfSameSource(it, cause));
    const kept = known.map((cause) => {
      const now = live.find((it) => isOfSameSource(it, cause));
      if (!now) return cause.isLive ? { ...cause, isLive: false } : cause;
      return cause.isLive && (hasRisen || cause.code === now.code) ? cause : now;
    });
    // What was merely slow to start has stopped nothing, so it is no cause once it is over.
    const next = [...kept, ...live.filter(isNew)]
      .filter(({ isLive }) => isLive || hasRisen)
      .slice(0, MAX_CAUSES);
    const isSame = next.length === known.length && next.every((it, at) => it === known[at]);
    if (!isSame) heartbeat.causes = next;
  }

  const heartbeat: Heartbeat = {
    topic,
    checks: [],
    value: false,
    isInDoubt: false,
    causes: [],

    update(isPaused, now) {
      const live = heartbeat.checks.flatMap((check) => {
        const fault = faultOf(check);
        return fault ? causeOf(check, fault) : [];
      });
      if (isPaused) live.unshift(PAUSED);
      wasHealthy = live.length === 0;
      heartbeat.isInDoubt = heartbeat.checks.some(({ excusedBy }) => excusedBy === 'stall');
      healthySince = wasHealthy ? (healthySince ?? now) : undefined;
      if (healthySince === undefined) heartbeat.value = false;
      else if (isAutomatic && now - healthySince >= riseAfter) heartbeat.value = true;

      hasRisen ||= heartbeat.value;
      if (!heartbeat.value) noteCauses(wasHealthy && !hasRisen ? [starting] : live);
      else if (heartbeat.causes.length > 0) heartbeat.causes = [];
    },

    override(value) {
      if (value && !wasHealthy) return false;
      if (!value) healthySince = undefined;
      if (!value && heartbeat.value) heartbeat.causes = [OVERRIDDEN];
      heartbeat.value = value;
      return true;
    },
  };
  return heartbeat;
}
