/** An executor's thread is woken whenever it is needed, so it may sleep long. */
export const SPIN_TIMEOUT_MS = 1000;

const nothing = (): void => {};

/**
 * Wraps what an executor calls. The addon calls in outside any callback scope of Node's: left so,
 * promises would not continue until the next timer, and no exception would reach `uncaughtException`.
 */
export function runInScope<Handle>(execute: (ready: Handle[]) => void): (ready: Handle[]) => void {
  return (ready) => {
    try {
      execute(ready);
      setImmediate(nothing);
    } catch (error) {
      setImmediate(() => {
        throw error;
      });
    }
  };
}
