export interface Alarm {
  /** Sets it for that time on the monotonic clock, unless it is set to ring by then anyway. */
  ringBy(time: number): void;
  clear(): void;
}

export function createAlarm(onRing: () => void): Alarm {
  let dueAt = Infinity;
  let timer: NodeJS.Timeout | undefined;

  function clear(): void {
    clearTimeout(timer);
    dueAt = Infinity;
  }

  function ring(): void {
    dueAt = Infinity;
    onRing();
  }

  return {
    clear,
    ringBy(time) {
      if (time >= dueAt) return;
      clear();
      dueAt = time;
      timer = setTimeout(ring, Math.max(1, Math.ceil(time - performance.now())));
    },
  };
}
