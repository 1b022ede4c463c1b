import type { MeasuredTrial, Report, Signal } from './report.js';

export const signalsOf = ({ rules, checks }: Report): (Signal & { title: string })[] => [
  ...rules.map((rule) => ({ ...rule, title: `rule ${rule.name}` })),
  ...checks.map((check) => ({ ...check, title: `check ${check.name}` })),
];

const duration = (seconds: number): string =>
  seconds < 0.1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;

/** Such as `zero after 0.4 ms`. */
export function figuresOf(trial: MeasuredTrial): string[] {
  const { speed, timeToZero, timeToLimit, timeToRest, stoppingDistance, failure } = trial;
  const turning = speed && speed.angular >= 0.05 ? ` and ${speed.angular.toFixed(2)} rad/s` : '';
  if (trial.wasShut && trial.reaction !== 'report') return ['the gate was shut already'];
  return [
    speed ? `at ${speed.linear.toFixed(2)} m/s${turning}` : 'no odometry',
    timeToZero !== null && `zero after ${duration(timeToZero)}`,
    timeToLimit !== null && `within its limit after ${duration(timeToLimit)}`,
    timeToRest !== null && `at rest after ${duration(timeToRest)}`,
    stoppingDistance !== null && `in ${stoppingDistance.toFixed(2)} m`,
    failure,
  ].filter((figure) => typeof figure === 'string');
}

export function verdictOf(report: Report): string {
  const required = signalsOf(report).filter((signal) => signal.required);
  const proved = required.filter((signal) => signal.proved).length;
  const count = `${proved} of ${required.length} required signals were proved.`;
  return `${report.passed ? 'Complete' : 'NOT complete'}: ${[count, ...report.flaws].join(' ')}`;
}

export function describeRestBudget({ restBudget }: Report): string {
  const { configured, suggested, slowest } = restBudget;
  if (suggested === null || slowest === null)
    return 'rest_budget is unmeasured. Trip a signal while the robot drives at full speed.';
  const missed = configured !== null && slowest > configured ? ', which it missed' : '';
  const now = configured === null ? '' : ` It is ${configured} now${missed}.`;
  return `This base can meet rest_budget: ${suggested.toFixed(1)}, as its slowest stop took ${slowest.toFixed(2)} s.${now}`;
}
