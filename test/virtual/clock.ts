const realSetImmediate = setImmediate;
const REPLACED = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'];

/** A process on the virtual machine. While it is frozen its timers and messages queue up. */
export const createProcess = () => ({ isFrozen: false, isDead: false, backlog: [] });

/**
 * Replaces the timers and both clocks. Unlike a general fake clock it knows whose timer each one is,
 * so that one process can be frozen or killed while the others run on.
 */
export function createClock() {
  const originals = {
    ...Object.fromEntries(REPLACED.map((name) => [name, globalThis[name]])),
    dateNow: Date.now,
  };
  // Latest first, so that the next one is popped.
  const queue = [];
  let running;

  const clock = {
    now: 1000,
    wallOffset: 1.8e12,
    /** Called after every callback, with its process. */
    afterEach() {},

    schedule(delay, callback, owner = running, period = undefined) {
      return enqueue({ at: clock.now + delay, callback, owner, period, isCancelled: false });
    },

    /** Runs something as that process, so that the timers it sets are its own. */
    as(owner, callback) {
      const before = running;
      running = owner;
      try {
        return callback();
      } finally {
        running = before;
      }
    },

    /** A real process may wake into its timers or into its messages. Requests come after those, service by service. */
    wake(process, timersFirst) {
      if (process.isFrozen) process.wokeAt = clock.now;
      process.isFrozen = false;
      const rank = (event) => event.turn ?? Number(Boolean(event.isTimer) !== timersFirst);
      for (const event of process.backlog.splice(0).sort((a, b) => rank(a) - rank(b)))
        enqueue(Object.assign(event, { at: clock.now }));
    },

    /** Stops early, with true, once `isDone` holds. */
    async run(duration, isDone = () => false) {
      const end = clock.now + duration;
      while (!isDone()) {
        if (!(queue.at(-1)?.at <= end)) {
          clock.now = end;
          return false;
        }
        const event = queue.pop();
        if (event.isCancelled || event.owner?.isDead) continue;
        clock.now = event.at;
        if (event.owner?.isFrozen) {
          event.owner.backlog.push(event);
          continue;
        }
        running = event.owner;
        if (event.period) enqueue(Object.assign(event, { at: clock.now + event.period }));
        event.callback();
        clock.afterEach(event.owner);
        await new Promise((resolve) => realSetImmediate(resolve));
        running = undefined;
      }
      return true;
    },

    restore() {
      for (const name of REPLACED) globalThis[name] = originals[name];
      Date.now = originals.dateNow;
      delete performance.now;
    },
  };

  function enqueue(event) {
    let index = queue.length;
    while (index > 0 && queue[index - 1].at <= event.at) index--;
    queue.splice(index, 0, event);
    return event;
  }

  const startTimer =
    (repeats) =>
    (callback, delay = 0) => {
      const wait = Math.max(1, delay);
      return Object.assign(clock.schedule(wait, callback, running, repeats && wait), {
        isTimer: true,
      });
    };
  const cancel = (event) => event && (event.isCancelled = true);
  Object.assign(globalThis, {
    setTimeout: startTimer(false),
    setInterval: startTimer(true),
    clearTimeout: cancel,
    clearInterval: cancel,
  });
  performance.now = () => clock.now;
  Date.now = () => clock.now + clock.wallOffset;
  return clock;
}
