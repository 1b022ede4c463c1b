import { messageOf } from '../../config/userError.js';

const POLL_MS = 20;

export interface RetryOptions {
  /** For each attempt, finding the server included. */
  timeoutMs: number;
  /** In all; 1 by default. A request that timed out may still have been carried out. */
  attempts?: number;
  /** The pause after the first failure, which then doubles; 100 by default. */
  backoffMs?: number;
}

export const sleep = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Makes attempts until one succeeds. Each is given its deadline, on the monotonic clock. */
export async function retry<Result>(
  { timeoutMs, attempts = 1, backoffMs = 100 }: RetryOptions,
  attempt: (deadline: number) => Promise<Result>,
): Promise<Result> {
  for (let made = 1; ; made++) {
    try {
      return await attempt(performance.now() + timeoutMs);
    } catch (cause) {
      if (!(made < attempts)) {
        throw made > 1 ? new Error(`${messageOf(cause)} (${made} attempts)`, { cause }) : cause;
      }
    }
    await sleep(backoffMs * 2 ** (made - 1));
  }
}

/** Polls until `find` gives something. At the deadline it throws with `failure`. */
export async function waitUntil<Found>(
  find: () => Found | false | undefined,
  deadline: number,
  failure: string,
): Promise<Found> {
  for (;;) {
    const found = find();
    if (found) return found;
    if (performance.now() >= deadline) throw new Error(failure);
    await sleep(POLL_MS);
  }
}

/** Whole milliseconds until a deadline; at least 1. */
export const timeLeft = (deadline: number): number =>
  Math.max(1, Math.ceil(deadline - performance.now()));

/** Settles as `work` does, or rejects with `failure` after the time. */
export async function within<Result>(
  work: Promise<Result>,
  milliseconds: number,
  failure: string,
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(failure)), milliseconds);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
