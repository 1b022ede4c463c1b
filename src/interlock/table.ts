import type { Latches } from './latches.js';
import {
  faultOf,
  forbidsDriving,
  UNTIL_RESET,
  type Check,
  type Fault,
  type Finding,
  type Rule,
} from './rule.js';

/** How long a one-off event counts as a fault: long enough for a backlog to drain. */
const INTERRUPTION_MS = 250;

/** A time in which no message could come, through no fault of its sender. `rule` holds the robot for it. */
export interface Blackout {
  rule: Rule;
  finding: Finding;
  from: number;
  until: number;
}

export interface Circumstances {
  blackouts: () => Blackout[];
  /** Whether to set the latches that the faults call for. */
  mayLatch: boolean;
  /** Silence in a blackout is a hold only to keep a goal. It never lets a recovery go ahead. */
  isEngaged: boolean;
}

export interface Findings {
  faults: Fault[];
  /** By a rule's name, the rule that mutes it. */
  muted: ReadonlyMap<string, string>;
  /** Whether one of those is in fault. */
  hasMutedFault: boolean;
}

/** The rows of the table, asked all at once. It knows none of them by name. */
export interface Table {
  /** What the checks find now. */
  find(circumstances: Circumstances, now: number): Findings;
  /** What stands though no check finds it: latches, and events that were over as soon as they were known. */
  remembered(now: number): Fault[];
  remembersAny(): boolean;
  interrupt(rule: Rule, finding: Finding, now: number, duration?: number): void;
  changesAt(now: number): number;
}

/** A source gets back the time that it has lost, up to one age limit, before its silence is its own fault. */
function excuses({ from, until }: Blackout, { silence, since }: Fault, now: number): boolean {
  if (!silence || silence.isUnheard || silence.limit === 0) return false;
  return since >= from && now <= until + Math.min(until - from, silence.limit);
}

/** Which rules are muted. One that is muted itself mutes nothing, since its speed limit is not in force. */
function mutedAmong(rules: readonly Rule[], faults: readonly Fault[]): Map<string, string> {
  const muterOf = (mutedBy: readonly string[]): string | undefined =>
    faults.find(
      (fault) =>
        mutedBy.includes(fault.source) &&
        fault.isDefinite &&
        fault.reaction === 'slow' &&
        fault.limit.linear < Infinity &&
        !muterOf(fault.mutedBy),
    )?.source;
  const muted = new Map<string, string>();
  for (const { name, restraint } of rules) {
    const muter = muterOf(restraint.mutedBy);
    if (muter) muted.set(name, muter);
  }
  return muted;
}

/** `calledRules` are the rows without a check, whose latch a service call sets. */
export function createTable(
  checks: readonly Check[],
  calledRules: readonly Rule[],
  latches: Latches,
): Table {
  const rules = [...checks.map(({ rule }) => rule), ...calledRules];
  const mutable = rules.filter(({ restraint }) => restraint.mutedBy.length > 0);
  const interruptions = new Map<Rule, { fault: Fault; until: number }>();
  let foundSince = new Map<Rule, number>();
  /** The rules whose present fault has set its latch. */
  let latching = new Set<Rule>();
  let latched = new Map<string, Fault>();

  function latchFault(source: string, text: string, now: number): Fault {
    // A latch of a rule that this table lacks, or no longer latches, is a stop.
    const { restraint, word, remedy } =
      rules.find(({ name }) => name === source)?.latch ?? UNTIL_RESET;
    const name = restraint.reaction === 'stop' ? 'latch' : source;
    return faultOf({ name, remedy, restraint }, { kind: source, text: `${word}: ${text}` }, now);
  }

  return {
    find({ blackouts, mayLatch, isEngaged }, now) {
      const found = new Map<Rule, Fault>();
      for (const check of checks) {
        const finding = check.finding(now);
        const since = foundSince.get(check.rule) ?? finding?.since ?? now;
        if (finding) found.set(check.rule, faultOf(check.rule, finding, since));
      }
      const muted = mutedAmong(mutable, [...found.values()]);
      const hadLatched = latching;
      const faults: Fault[] = [];
      const waitedFor = new Set<Blackout>();
      const excusing = found.size > 0 ? blackouts() : [];
      [foundSince, latching] = [new Map<Rule, number>(), new Set<Rule>()];

      for (const [rule, fault] of found) {
        const blackout = excusing.find((each) => excuses(each, fault, now));
        foundSince.set(rule, blackout || muted.has(rule.name) ? now : fault.since);
        if (muted.has(rule.name)) continue;
        if (blackout && isEngaged && forbidsDriving(fault)) waitedFor.add(blackout);
        else faults.push(fault);

        if (!mayLatch || !rule.latch || blackout || fault.silence?.isUnheard || fault.mayBeOver)
          continue;
        if (!hadLatched.has(rule) || !latches.has(rule.name)) latches.set(rule.name, fault.text);
        latching.add(rule);
      }
      for (const { rule, finding } of waitedFor)
        if (!found.has(rule)) faults.push(faultOf(rule, finding, now));
      return {
        faults,
        muted,
        hasMutedFault: [...found.keys()].some(({ name }) => muted.has(name)),
      };
    },

    remembered(now) {
      // By source, since two replicas can have latched the same fault.
      latched = new Map(
        latches
          .state()
          .held.map(({ source, text }) => [
            source,
            latched.get(source) ?? latchFault(source, text, now),
          ]),
      );
      for (const [rule, { until }] of interruptions) if (now >= until) interruptions.delete(rule);
      return [...latched.values(), ...[...interruptions.values()].map(({ fault }) => fault)];
    },

    remembersAny: () => interruptions.size > 0 || latches.state().held.length > 0,

    interrupt(rule, finding, now, duration = INTERRUPTION_MS) {
      const fault = faultOf(rule, finding, finding.since ?? now);
      interruptions.set(rule, { fault, until: now + duration });
    },

    changesAt: (now) =>
      checks.reduce(
        (soonest, check) => Math.min(soonest, check.changesAt?.(now) ?? Infinity),
        Infinity,
      ),
  };
}
