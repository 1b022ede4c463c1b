/** Where growth starts when `recovery_hold` is 0. */
const SMALLEST_GROWN_HOLD_MS = 250;

export interface RecoveryHold {
  update(isHealthy: boolean, now: number): void;
  /** Both are Infinity while unhealthy. */
  healthySince(): number;
  releaseAt(): number;
}

/**
 * Debounces release, never the stop. The hold doubles with each fault that follows soon after another,
 * so a flapping input cannot cycle Nav2 faster than the longest hold. A calm spell resets it.
 */
export function createRecoveryHold(settings: {
  recovery_hold: number;
  max_recovery_hold: number;
}): RecoveryHold {
  const shortest = settings.recovery_hold * 1000;
  const longest = Math.max(shortest, settings.max_recovery_hold * 1000);
  let hold = shortest;
  let healthySince = Infinity;
  let lastFaultAt = -Infinity;

  return {
    update(isHealthy, now) {
      const wasHealthy = healthySince !== Infinity;
      if (isHealthy === wasHealthy) return;
      healthySince = isHealthy ? now : Infinity;
      const isCalm = now - lastFaultAt >= longest + hold;
      if (isCalm) hold = shortest;
      if (isHealthy) return;
      if (!isCalm) hold = Math.min(Math.max(2 * hold, SMALLEST_GROWN_HOLD_MS), longest);
      lastFaultAt = now;
    },
    healthySince: () => healthySince,
    releaseAt: () => healthySince + hold,
  };
}
