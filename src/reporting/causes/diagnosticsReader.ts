import { skimDiagnostics, type Skimmed } from './skimDiagnostics.js';

/** Work is counted in bytes. Taking a message costs about as much as skimming this many. */
const TAKE_COST = 2048;
const STATUS_COST = 128;
/** On each tick: four small messages, or a hundred in a hurry. */
const BUDGET = { usual: 10_000, hurried: 300_000 };
/** Copying is this much cheaper than skimming. */
const COPY_DISCOUNT = 16;
const MAX_MESSAGE_BYTES = 2 ** 18;
/** While it is behind, it skims messages that look alike once in this time. */
const ALIKE_MS = 250;
/** From after the stamp to well into the first status's name. */
const LOOKS = [12, 80] as const;

/** The oldest waiting message of /diagnostics, in CDR. Its arrival has woken nothing. */
export type TakeDiagnostics = () => Buffer | undefined;

/**
 * Returns a function to call on each tick. It does a bounded amount of work, however busy the topic
 * is; what it cannot keep up with falls out of the subscription's queue.
 */
export function createDiagnosticsReader(
  take: TakeDiagnostics,
  onStatus: (status: Skimmed, now: number) => void,
): (isHurried: boolean, now: number) => void {
  let statuses: Iterator<Skimmed, undefined> | undefined;
  let credit = 0;
  let isBehind = false;
  let recent = { since: -Infinity, looks: new Set<string>() };

  /** So that one node's flood does not crowd out another's only message. */
  function isWorthSkimming(bytes: Buffer, now: number): boolean {
    if (bytes.length > MAX_MESSAGE_BYTES) return false;
    if (!isBehind) return true;
    if (now - recent.since > ALIKE_MS) recent = { since: now, looks: new Set() };
    const looks = `${bytes.length} ${bytes.toString('latin1', ...LOOKS)}`;
    const isNew = !recent.looks.has(looks);
    recent.looks.add(looks);
    return isNew;
  }

  function nextStatus(): Skimmed | undefined {
    try {
      return statuses?.next().value;
    } catch {
      // The rest of a malformed message explains nothing.
      return undefined;
    }
  }

  return (isHurried, now) => {
    credit = Math.min(credit, 0) + (isHurried ? BUDGET.hurried : BUDGET.usual);
    while (credit > 0) {
      const status = nextStatus();
      if (status) {
        credit -= STATUS_COST + status.size;
        onStatus(status, now);
        continue;
      }
      statuses = undefined;
      const bytes = take();
      if (!bytes) break;
      credit -= TAKE_COST + bytes.length / COPY_DISCOUNT;
      if (isWorthSkimming(bytes, now)) statuses = skimDiagnostics(bytes);
    }
    isBehind = credit <= 0;
  };
}
