/** Calls back at that time on the monotonic clock. Returns the way to call that off. */
export type Timer = (time: number, callback: () => void) => () => void;

export const roughlyAt: Timer = (time, callback) => {
  const timer = setTimeout(callback, Math.max(1, Math.ceil(time - performance.now())));
  return () => clearTimeout(timer);
};

export interface Alarm {
  /** Sets it, unless it is set to ring by then anyway. */
  ringBy(time: number): void;
  clear(): void;
}

export function createAlarm(timer: Timer, onRing: () => void): Alarm {
  let dueAt = Infinity;
  let callOff: (() => void) | undefined;

  function clear(): void {
    callOff?.();
    callOff = undefined;
    dueAt = Infinity;
  }

  return {
    clear,
    ringBy(time) {
      if (time >= dueAt) return;
      clear();
      dueAt = time;
      callOff = timer(time, () => {
        clear();
        onRing();
      });
    },
  };
}
