import { createListener } from './listener.js';
import type { GuardNode } from './guardNode.js';
import { inputsOf, type GuardOptions } from './guardOptions.js';

/** Autonomy was not allowed in time, or was lost in mid-work. The message is the reason. */
export class AutonomyGuardException extends Error {
  override name = 'AutonomyGuardException';
}

export interface WorkOptions {
  /** How long to wait for permission, in seconds. 0 does not wait; the default has no limit. */
  timeout?: number;
  /** Called once if permission ends before the work does. */
  onLost?: (reason: string) => void;
}

/** Tells a node whether it may act on its own. Unheard or stale input means no. */
export interface AutonomyGuard {
  isAutonomyAllowed(): boolean;
  /** Every cause, separated by "; ". Undefined while autonomy is allowed. */
  getBlockingReason(): string | undefined;
  /** Resolves to false if autonomy was not allowed within `timeout` seconds. */
  waitForAutonomy(timeout?: number): Promise<boolean>;
  /** Rejects with an {@link AutonomyGuardException} if autonomy was not allowed in time. */
  guardedWait(timeout?: number): Promise<void>;
  /**
   * Waits like `guardedWait`, then does the work. The signal is aborted as soon as permission is
   * lost, and stays so even if autonomy comes back.
   */
  run<Result>(
    work: (signal: AbortSignal) => Result,
    options?: WorkOptions,
  ): Promise<Awaited<Result>>;
  /** Makes a function whose every call goes through `run`. */
  wrap<Args extends unknown[], Result>(
    work: (signal: AbortSignal, ...args: Args) => Result,
    options?: WorkOptions,
  ): (...args: Args) => Promise<Awaited<Result>>;
  /** Aborts all work and ends all waits. */
  close(): void;
}

/** The line that called `callee`. V8 formats the stack only when it is read. */
function callerOf(callee: (...args: never[]) => unknown): () => string {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, callee);
  return () => trace.stack?.split('\n')[1]?.replace(/^\s*at /, '') ?? 'unknown';
}

/**
 * Guards work in your own rclnodejs node, which has to be spinning.
 *
 * @example
 * const guard = createAutonomyGuard(node, { verdict_topic: 'safety_controller/safe_to_navigate' });
 * await guard.run((signal) => mow(signal), { timeout: 5 });
 */
export function createAutonomyGuard(node: GuardNode, options: GuardOptions = {}): AutonomyGuard {
  const listener = createListener(node, inputsOf(options));

  /** Resolves at the next review that allows autonomy, or when the time is up. */
  function nextChance(deadline: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        unwatch();
        resolve();
      };
      const timer = setTimeout(wake, Math.min(deadline - performance.now(), 60_000));
      const unwatch = listener.watch((reason) => (!reason || listener.isClosed()) && wake());
    });
  }

  async function guarded<Result>(
    work: (signal: AbortSignal) => Result,
    { timeout = Infinity, onLost }: WorkOptions,
    callSite: () => string,
  ): Promise<Awaited<Result>> {
    if (!(timeout >= 0)) throw new RangeError(`timeout must be 0 or more, not ${timeout}`);
    const deadline = performance.now() + timeout * 1000;
    // No await comes between the last look at the reason and the start of the work.
    for (let reason = listener.reason(); reason; reason = listener.reason()) {
      listener.block(callSite);
      if (listener.isClosed() || performance.now() >= deadline) {
        throw new AutonomyGuardException(reason);
      }
      await nextChance(deadline);
    }

    const permission = new AbortController();
    const unwatch = listener.watch((reason) => {
      if (!reason) return;
      unwatch();
      listener.block(callSite);
      permission.abort(new AutonomyGuardException(reason));
      try {
        onLost?.(reason);
      } catch (error) {
        // The other work still has to hear of the loss.
        console.error('An onLost callback failed:', error);
      }
    });
    try {
      return await work(permission.signal);
    } finally {
      unwatch();
    }
  }

  function isAutonomyAllowed(): boolean {
    if (!listener.reason()) return true;
    listener.block(() => callerOf(isAutonomyAllowed)());
    return false;
  }

  const waitForAutonomy: AutonomyGuard['waitForAutonomy'] = (timeout) =>
    guarded(() => true, { timeout }, callerOf(waitForAutonomy)).catch((error: unknown) => {
      if (error instanceof AutonomyGuardException) return false;
      throw error;
    });
  const guardedWait: AutonomyGuard['guardedWait'] = (timeout) =>
    guarded(() => {}, { timeout }, callerOf(guardedWait));
  const run: AutonomyGuard['run'] = (work, options = {}) => guarded(work, options, callerOf(run));

  return {
    isAutonomyAllowed,
    getBlockingReason: () => listener.reason(),
    waitForAutonomy,
    guardedWait,
    run,
    wrap: (work, options = {}) =>
      function wrapped(...args) {
        return guarded((signal) => work(signal, ...args), options, callerOf(wrapped));
      },
    close: () => listener.close(),
  };
}
