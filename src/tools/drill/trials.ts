import type { ListedCheck } from '../../formats/checkList.js';
import type { InputReport, Reason, Snapshot } from '../../formats/telemetry.js';
import { REACTIONS } from '../../interlock/rule.js';
import { createSpeedRules } from './speedRules.js';

export type Reaction = InputReport['reaction'];

/** The rule through which a late sensor holds the robot. */
export const WATCHING_RULE = 'monitor_watching';
/** A check's name reaches the controller after its heartbeat, at worst with the next report. */
const CAUSE_WITHIN_MS = 1500;
/** A message this much older than the snapshot did not set it off. */
const TRIGGER_WITHIN_MS = 200;
/** These look at what a message says, so its absence does not try them. */
const JUDGE_CONTENT = ['expression', 'statistic', 'blind', 'frozen', 'quiet'];
const SILENCES = ['silent', 'cannot_hear'];
const NO_TRIPS = ['starting', 'never_heard', 'latched'];

/** One spell of a rule or a check being in fault. Times are the controller's, in milliseconds since 1970. */
export interface Trial {
  of: 'rule' | 'check';
  name: string;
  /** Only `trip` tries what it was written for. `late` is a check that held the robot, and no more. */
  how: 'trip' | 'silence' | 'error' | 'late';
  text: string;
  reaction: Reaction;
  /** When the controller learnt of it. */
  at: number;
  /** Something else had shut the gate already. */
  wasShut: boolean;
  /** Of a slow, in m/s. */
  limit: number | null;
  releasedAt?: number;
}

export interface TrialLog {
  trials: Trial[];
  see(snapshot: Snapshot, checks: readonly ListedCheck[]): void;
}

type Finding = Pick<Trial, 'how' | 'text'>;

/** Causes of a stop that began since the last snapshot. A short press may be over by now. */
function newCauses(snapshot: Snapshot, before: Snapshot): Reason[] {
  const last = before.stops.at(-1)?.id ?? 0;
  return snapshot.stops.filter(({ id }) => id > last).flatMap(({ causes }) => causes);
}

function findingOf(rule: InputReport, reasons: Reason[], causes: Reason[]): Finding | undefined {
  const cause = causes.find(({ code }) => code === `${rule.name}:bad_value`);
  if (cause) return { how: 'trip', text: cause.text };
  const text = reasons.find(({ source }) => source === rule.name)?.text;
  // A fault that the controller does not list has had no effect.
  if (text === undefined || rule.condition === 'good') return undefined;
  if (rule.condition !== 'bad') return { how: 'silence', text };
  return { how: rule.problem ? 'error' : 'trip', text };
}

function triggerOf(rule: InputReport, snapshot: Snapshot, before: Snapshot): number {
  const event = snapshot.events.find(
    (each) => each.type === 'fault' && each.source === rule.name && each.time >= before.time,
  );
  const age = rule.condition === 'bad' ? (rule.age ?? 0) : 0;
  return Math.min(event?.time ?? Infinity, snapshot.time - (age < TRIGGER_WITHIN_MS ? age : 0));
}

function howOf(check: ListedCheck, code: string, rule: string): Trial['how'] {
  if (code === 'cannot_judge') return 'error';
  if (SILENCES.includes(code) && JUDGE_CONTENT.includes(check.type)) return 'silence';
  return rule === WATCHING_RULE ? 'late' : 'trip';
}

/** A file's own `if_silent: optional` rule is in use before it is heard, for its topic may be mistyped. */
export const isInUse = ({ name, condition, ifSilent }: InputReport): boolean =>
  condition !== 'ignored' || (ifSilent === 'optional' && name !== WATCHING_RULE);

/** Finds the trials in a controller's telemetry. What was in fault from the start was not seen to trip. */
export function createTrialLog(): TrialLog {
  const trials: Trial[] = [];
  const open = new Map<string, Trial>();
  const seenHealthy = new Set<string>();
  const wasGood = new Set<string>();
  const asTripped = createSpeedRules();
  let before: Snapshot | undefined;

  function note(trial: Trial): void {
    const key = `${trial.of} ${trial.name}`;
    const last = trials.findLast(({ of, name }) => of === trial.of && name === trial.name);
    // Between a late sensor's hold and its stop, a snapshot may name the check under neither.
    const goesOn =
      last?.how === 'late' && trial.wasShut && trial.at - (last.releasedAt ?? 0) < CAUSE_WITHIN_MS;
    const known = open.get(key) ?? (goesOn ? last : undefined);
    if (!known) {
      open.set(key, trial);
      trials.push(trial);
      return;
    }
    open.set(key, known);
    known.releasedAt = undefined;
    if (known.how !== 'trip' && trial.how === 'trip')
      [known.how, known.text] = ['trip', trial.text];
    if (REACTIONS.indexOf(trial.reaction) <= REACTIONS.indexOf(known.reaction)) return;
    // The stop of a robot that was only slowed begins now.
    if (known.reaction === 'slow' && trial.at - known.at > TRIGGER_WITHIN_MS) known.at = trial.at;
    known.reaction = trial.reaction;
  }

  function release(of: Trial['of'], name: string, time: number): void {
    const trial = open.get(`${of} ${name}`);
    if (trial) trial.releasedAt = time;
    open.delete(`${of} ${name}`);
  }

  function seeRules(snapshot: Snapshot, last: Snapshot, reasons: Reason[]): void {
    for (const reported of snapshot.inputs) {
      // One that has been healthy needs no such help.
      const rule = wasGood.has(reported.name) ? reported : asTripped(reported);
      if (reported.condition === 'good' && reported.age !== null) wasGood.add(rule.name);
      const { name, condition } = rule;
      // Until a command goes in a barred direction, a hold only limits the others.
      const isFree = rule.directions.length > 0 && snapshot.permission !== 'hold';
      const reaction = rule.reaction === 'hold' && isFree ? 'slow' : rule.reaction;
      const finding = findingOf(rule, reasons, newCauses(snapshot, last));
      if (finding && seenHealthy.has(name)) {
        const at = triggerOf(rule, snapshot, last);
        const wasShut = last.gate.mode === 'closed' || last.gate.mode === 'braking';
        const limit = reaction === 'slow' ? snapshot.gate.limit.linear : null;
        note({ of: 'rule', name, ...finding, reaction, at, wasShut, limit });
      }
      if (condition === 'good' || condition === 'ignored') seenHealthy.add(name);
      if (condition === 'good') release('rule', name, snapshot.time);
    }
  }

  function seeCheck(check: ListedCheck, { time }: Snapshot, reasons: Reason[]): void {
    let isInFault = false;
    for (const { source, chain, alongside } of reasons) {
      const carrier = open.get(`rule ${source}`);
      const link = [...chain, ...alongside].find(
        (each) => each.type === 'check' && each.source === check.name && !each.isOver,
      );
      if (!carrier || !link || NO_TRIPS.includes(link.code)) continue;
      isInFault = true;
      const isItsCause = link === chain[0] && time - carrier.at < CAUSE_WITHIN_MS;
      note({
        ...carrier,
        ...(!isItsCause && { at: time, wasShut: true }),
        of: 'check',
        name: check.name,
        how: howOf(check, link.code, source),
        text: link.text,
      });
    }
    if (!isInFault) release('check', check.name, time);
  }

  return {
    trials,
    see(snapshot, checks) {
      // A controller that has just started has heard nothing yet, and that is no trip.
      if (before && before.instance !== snapshot.instance) {
        seenHealthy.clear();
        before = undefined;
      }
      const reasons = [...snapshot.reasons, ...snapshot.cautions];
      seeRules(snapshot, before ?? snapshot, reasons);
      for (const check of checks) seeCheck(check, snapshot, reasons);
      before = snapshot;
    },
  };
}
