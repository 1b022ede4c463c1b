import type { ListedCheck } from '../../formats/checkList.js';
import type { InputReport, Snapshot } from '../../formats/telemetry.js';
import { restBudgetFor } from '../init/motion.js';
import { describeReaction } from '../status/describeRule.js';
import { fingerprintOf, type Configuration } from './configuration.js';
import type { Measurement } from './measure.js';
import { WATCHING_RULE, type Trial } from './trials.js';

export type MeasuredTrial = Trial & Measurement;

/** Everything that a drill has seen. */
export interface Observed {
  first: Snapshot;
  last: Snapshot;
  /** Those that were in use at some time. */
  rules: InputReport[];
  trials: MeasuredTrial[];
  configuration: Configuration;
  /** What makes the whole drill prove nothing. */
  flaws: string[];
}

/** A rule or a check. */
export interface Signal {
  name: string;
  /** Empty if it has none. */
  topic: string;
  reaction: string;
  /** The drill fails unless it is proved. */
  required: boolean;
  tripped: boolean;
  proved: boolean;
  whyNotProved: string | null;
  trials: MeasuredTrial[];
}

/** The content of report.json. */
export interface Report {
  version: 1;
  controller: string;
  start: string;
  end: string;
  passed: boolean;
  flaws: string[];
  rules: Signal[];
  checks: Signal[];
  /** What the drill does not show, beside the signals that were not proved. */
  limits: string[];
  /** In seconds. `suggested` is null if no stop was measured. */
  restBudget: { configured: number | null; suggested: number | null; slowest: number | null };
  fingerprint: string | null;
  configuration: Configuration;
}

const NO_TRIP = {
  silence: 'it only fell silent, which does not try its condition',
  error: 'its messages could not be judged',
  late: 'it was only late, and never long enough to stop the robot',
  trip: 'it was tripped, but not released',
};

function judge(trials: MeasuredTrial[]): Omit<Signal, 'name' | 'topic' | 'reaction' | 'required'> {
  const trips = trials.filter(({ how }) => how === 'trip');
  const failure = trials.find((trial) => trial.failure)?.failure;
  const latest = trips.at(-1) ?? trials.at(-1);
  const isReleased = trips.some(({ releasedAt }) => releasedAt !== undefined);
  const lack = latest ? NO_TRIP[latest.how] : 'it was not seen to trip';
  const whyNotProved = failure ?? (isReleased ? null : lack);
  return { tripped: trips.length > 0, proved: !whyNotProved, whyNotProved, trials };
}

/** Silence is all that can trip a rule which watches only its topic's age. */
function withAgeTrips(trials: MeasuredTrial[], { parameters }: Configuration): MeasuredTrial[] {
  return trials.map((trial) => {
    const says = (key: string): string => String(parameters?.[`rules.${trial.name}.${key}`]).trim();
    const isAgeOnly = /^true$/i.test(says('healthy_while')) || /^false$/i.test(says('fault_when'));
    return isAgeOnly && trial.how === 'silence' ? { ...trial, how: 'trip' } : trial;
  });
}

/** A check acts through a rule, which a file may have made milder. */
const asStop = (trial: MeasuredTrial): MeasuredTrial =>
  trial.how === 'trip' && (trial.reaction === 'report' || trial.reaction === 'slow')
    ? { ...trial, failure: `its heartbeat's rule has the reaction ${trial.reaction}` }
    : trial;

/** Undefined for a check that can stop nothing. */
function effectOf(check: ListedCheck, rules: readonly InputReport[]): string | undefined {
  if (check.severity !== 'info') return check.hold_for ? 'hold, then stop' : 'stop';
  const rule = rules.find(({ topic }) => topic === check.publish?.topic);
  return rule?.reaction === 'stop' || rule?.reaction === 'hold' ? rule.reaction : undefined;
}

const timedStops = (trials: readonly MeasuredTrial[]): MeasuredTrial[] =>
  trials.filter(({ timeToRest }) => timeToRest !== null);

function limitsOf({ rules, trials, configuration }: Observed, signals: Signal[]): string[] {
  const { checks, parameters } = configuration;
  const names = (all: { name: string }[]): string => all.map(({ name }) => name).join(', ');
  const fastest = Math.max(0, ...timedStops(trials).map(({ speed }) => speed?.linear ?? 0));
  const standing = signals.filter(
    (signal) => signal.proved && /stop|hold/.test(signal.reaction) && !timedStops(signal.trials)[0],
  );
  const deaf = rules.filter(({ ifSilent }) => ifSilent === 'ok');
  const hasHeartbeat = rules.some(({ name }) => name.endsWith('_heartbeat'));
  return [
    timedStops(trials).length > 0
      ? `Stops from above ${fastest.toFixed(2)} m/s, or with another load, floor or slope.`
      : 'That the base stops: no signal was tripped while odometry showed it moving.',
    standing.length > 0 && `A stop from motion by: ${names(standing)}.`,
    deaf.length > 0 && `That a dead publisher is noticed by: ${names(deaf)} (if_silent: ok).`,
    hasHeartbeat &&
      checks.length === 0 &&
      'What lies behind the heartbeats: no monitor listed its checks.',
    !parameters && 'Which parameters were in force: the controller did not answer.',
    "The time that a sensor and its driver take. Times count from the controller's learning of a fault.",
  ].filter((limit) => typeof limit === 'string');
}

export function reportOf(observed: Observed): Report {
  const { first, last, trials, configuration, flaws } = observed;
  const trialsOf = (of: Trial['of'], name: string): MeasuredTrial[] =>
    trials.filter((trial) => trial.of === of && trial.name === name);
  // Without a check that holds, only a frozen monitor would trip that rule.
  const canBeLate = configuration.checks.some(({ hold_for }) => hold_for);
  const rules = observed.rules.map((rule) => ({
    name: rule.name,
    topic: rule.topic,
    reaction: describeReaction(rule),
    required: rule.topic !== '' && (rule.name !== WATCHING_RULE || canBeLate),
    ...judge(withAgeTrips(trialsOf('rule', rule.name), configuration)),
  }));
  const checks = configuration.checks.flatMap((check) => {
    const { name } = check;
    const reaction = effectOf(check, observed.rules);
    const topic = typeof check.topic === 'string' ? check.topic : '';
    return reaction
      ? { name, topic, reaction, required: true, ...judge(trialsOf('check', name).map(asStop)) }
      : [];
  });
  const signals = [...rules, ...checks];
  const times = timedStops(trials).map(({ timeToRest }) => timeToRest ?? 0);
  const slowest = times.length > 0 ? Math.max(...times) : null;
  const configured = configuration.parameters?.rest_budget;
  return {
    version: 1,
    controller: first.node,
    start: new Date(first.time).toISOString(),
    end: new Date(last.time).toISOString(),
    passed: flaws.length === 0 && signals.every(({ required, proved }) => proved || !required),
    flaws,
    rules,
    checks,
    limits: limitsOf(observed, signals),
    restBudget: {
      configured: typeof configured === 'number' ? configured : null,
      suggested: slowest === null ? null : restBudgetFor(slowest),
      slowest,
    },
    fingerprint: fingerprintOf(configuration),
    configuration,
  };
}
