import type { Latches } from './latches.js';
import { faultOf, UNTIL_RESET, type Check, type Fault, type Rule } from './rule.js';

/** How long a one-off event counts as a fault: long enough for a backlog to drain. */
const INTERRUPTION_MS = 250;

/** The rows of the table, asked all at once. It knows none of them by name. */
export interface Table {
  /** What the checks find now. It sets the latches that this calls for. */
  found(now: number): Fault[];
  /** What stands though no check finds it: latches, and events that were over as soon as they were known. */
  remembered(now: number): Fault[];
  interrupt(rule: Rule, text: string, now: number): void;
  changesAt(now: number): number;
}

/** `calledRules` are the rows without a check, whose latch a service call sets. */
export function createTable(
  checks: readonly Check[],
  calledRules: readonly Rule[],
  latches: Latches,
): Table {
  const rules = [...checks.map(({ rule }) => rule), ...calledRules];
  const foundSince = new Map<Check, number>();
  const interruptions = new Map<string, Fault>();
  let latched = new Map<string, Fault>();

  function ask(check: Check, now: number): Fault | undefined {
    const finding = check.finding(now);
    if (!finding) {
      foundSince.delete(check);
      return undefined;
    }
    const since = foundSince.get(check) ?? finding.since ?? now;
    foundSince.set(check, since);
    if (check.rule.latch && finding.kind !== 'unheard') latches.set(check.rule.name, finding.text);
    return faultOf(check.rule, finding, since);
  }

  function latchFault(source: string, text: string, now: number): Fault {
    // A latch of a rule that this table lacks, or no longer latches, is a stop.
    const { restraint, word, remedy } =
      rules.find(({ name }) => name === source)?.latch ?? UNTIL_RESET;
    const name = restraint.reaction === 'stop' ? 'latch' : source;
    return faultOf({ name, remedy, restraint }, { kind: source, text: `${word}: ${text}` }, now);
  }

  return {
    found: (now) => checks.map((check) => ask(check, now)).filter((fault) => fault !== undefined),

    remembered(now) {
      // By source, since each replica latches the same fault under an id of its own.
      latched = new Map(
        latches
          .state()
          .held.map(({ source, text }) => [
            source,
            latched.get(source) ?? latchFault(source, text, now),
          ]),
      );
      for (const [name, { since }] of interruptions)
        if (now >= since + INTERRUPTION_MS) interruptions.delete(name);
      return [...latched.values(), ...interruptions.values()];
    },

    interrupt(rule, text, now) {
      interruptions.set(rule.name, faultOf(rule, { kind: 'interruption', text }, now));
    },

    changesAt: (now) =>
      checks.reduce(
        (soonest, check) => Math.min(soonest, check.changesAt?.(now) ?? Infinity),
        Infinity,
      ),
  };
}
