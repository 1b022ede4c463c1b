export interface HeartbeatOptions {
  /** Milliseconds of unbroken health before it rises. */
  riseAfter: number;
  /** If false, it rises only by an override. */
  isAutomatic: boolean;
}

export interface Heartbeat {
  value: boolean;
  update(isHealthy: boolean, now: number): void;
  /** True skips the wait, and is refused during a fault. False starts the wait again. */
  override(value: boolean): boolean;
}

/** Falls at once and rises slowly. It starts low. */
export function createHeartbeat({ riseAfter, isAutomatic }: HeartbeatOptions): Heartbeat {
  let healthySince: number | undefined;
  let wasHealthy = false;

  const heartbeat: Heartbeat = {
    value: false,
    update(isHealthy, now) {
      wasHealthy = isHealthy;
      healthySince = isHealthy ? (healthySince ?? now) : undefined;
      if (healthySince === undefined) heartbeat.value = false;
      else if (isAutomatic && now - healthySince >= riseAfter) heartbeat.value = true;
    },
    override(value) {
      if (value && !wasHealthy) return false;
      if (!value) healthySince = undefined;
      heartbeat.value = value;
      return true;
    },
  };
  return heartbeat;
}
