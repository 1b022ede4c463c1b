import { skimDiagnostics, type Skimmed } from './skimDiagnostics.js';

/** Work is counted in bytes. Taking a message costs about as much as skimming this many. */
const TAKE_COST = 2048;
const STATUS_COST = 128;
/** On each tick: four small messages while the relay needs the thread, and a whole queue while it does not. */
const BUDGET = { relaying: 10_000, idle: 300_000 };
/** Copying is this much cheaper than skimming. */
const COPY_DISCOUNT = 16;
const MAX_MESSAGE_BYTES = 2 ** 18;

/** The oldest waiting message of /diagnostics, in CDR. Its arrival has woken nothing. */
export type TakeDiagnostics = () => Buffer | undefined;

/**
 * Returns a function to call on each tick. It does a bounded amount of work, however busy the topic
 * is; what it cannot keep up with falls out of the subscription's queue.
 */
export function createDiagnosticsReader(
  take: TakeDiagnostics,
  onStatus: (status: Skimmed, now: number) => void,
): (isRelaying: boolean, now: number) => void {
  let statuses: Iterator<Skimmed, undefined> | undefined;
  let credit = 0;

  function nextStatus(): Skimmed | undefined {
    try {
      return statuses?.next().value;
    } catch {
      // The rest of a malformed message explains nothing.
      return undefined;
    }
  }

  return (isRelaying, now) => {
    credit = Math.min(credit, 0) + (isRelaying ? BUDGET.relaying : BUDGET.idle);
    while (credit > 0) {
      const status = nextStatus();
      if (status) {
        credit -= STATUS_COST + status.size;
        onStatus(status, now);
        continue;
      }
      statuses = undefined;
      const bytes = take();
      if (!bytes) return;
      credit -= TAKE_COST + bytes.length / COPY_DISCOUNT;
      if (bytes.length <= MAX_MESSAGE_BYTES) statuses = skimDiagnostics(bytes);
    }
  };
}
