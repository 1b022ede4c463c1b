import type { CheckConfig, CheckOf } from '../../monitor/config/index.js';
import { compileExpression } from '../../expression/index.js';
import { clauses, number, seconds } from './words.js';

const EFFECTS: Record<CheckConfig['severity'], string> = {
  critical: 'drops both heartbeats',
  safety: 'drops the safety heartbeat',
  warning: 'drops the warning heartbeat',
  info: 'is reported, and drops no heartbeat',
};

function flow(check: CheckOf<'topic'>): string {
  const { topic, timeout, rate, margin, window, max_stamp_age } = check;
  const limits = clauses(
    ' and ',
    rate &&
      `arrives at ${number(rate * (1 - margin))} Hz or more${window ? ` over ${seconds(window)}` : ''}`,
    timeout && `is never silent for ${seconds(timeout)}`,
    max_stamp_age && `has stamps at most ${seconds(max_stamp_age)} old`,
  );
  return `${topic} ${limits || 'has had at least one message'}`;
}

function statistic(check: CheckOf<'statistic'>): string {
  const limits = clauses(
    ' and ',
    check.min_mean !== undefined && `a mean of at least ${check.min_mean}`,
    check.max_mean !== undefined && `a mean of at most ${check.max_mean}`,
    check.max_spread !== undefined && `a standard deviation of at most ${check.max_spread}`,
  );
  return `${check.value} on ${check.topic} has ${limits} over ${seconds(check.window)}`;
}

function health(check: CheckConfig): string {
  switch (check.type) {
    case 'topic':
      return flow(check);
    case 'quiet':
      return `nothing is published on ${check.topic}`;
    case 'expression': {
      const expression = compileExpression(check.healthy_while ?? check.fault_when ?? '');
      return `${expression.describe(check.healthy_while !== undefined)} on ${check.topic}`;
    }
    case 'statistic':
      return statistic(check);
    case 'node':
      return `the node ${check.node} has been ${check.state ?? 'in the graph'} within the last ${seconds(check.timeout)}`;
    case 'heartbeat': {
      const lease = check.lease ? seconds(check.lease) : 'the lease that its publisher offers';
      return `${check.topic} beats within ${check.max_missed > 1 ? `${check.max_missed} times ` : ''}${lease}`;
    }
    case 'link':
      return `at least ${check.min_quality}% of the ${check.rate} Hz beats on ${check.topic} arrive over ${seconds(check.window)}`;
    case 'watchdog':
      return `the watchdog ${check.name} is stopped, or fed every ${seconds(check.timeout)}`;
    case 'action':
      return `each goal of ${check.action} ${clauses(
        ' and ',
        check.feedback_timeout && `gives feedback every ${seconds(check.feedback_timeout)}`,
        check.max_duration && `ends within ${seconds(check.max_duration)}`,
      )}`;
    case 'script':
      return `${check.command.join(' ')}, run every ${seconds(check.period)}, exits with 0 within ${seconds(check.timeout)}`;
    case 'diagnostics':
      return `${check.status ?? 'the top level of the diagnostics'} is neither an error nor stale`;
    case 'module':
      return `the ${check.export} export of ${check.path} says so`;
  }
}

function contentDetails(check: CheckOf<'expression' | 'statistic'>): string {
  return clauses(
    '; ',
    check.hold && `a fault must last ${seconds(check.hold)}`,
    check.if_silent === 'ok'
      ? 'no message yet is healthy'
      : `${check.timeout ? `a silence of ${seconds(check.timeout)}` : 'no message yet'} is a fault`,
    check.every > 1 && `one message in ${check.every} is judged`,
    check.max_rate && `at most ${check.max_rate} messages a second are judged`,
  );
}

/** Two lines: what counts as healthy, and what happens otherwise. */
export function describeCheck(check: CheckConfig): string[] {
  const { duty_cycle: duty } = check;
  const consequence = clauses(
    '; ',
    `a fault ${EFFECTS[check.severity]}`,
    'hold' in check && contentDetails(check),
    check.type === 'topic' &&
      check.tolerance &&
      `a rate ${number(check.tolerance * 100)}% off ${check.rate} Hz is a warning`,
    (check.latch || (check.type === 'quiet' && !check.clear_after)) &&
      'it stays until acknowledged',
    check.grace && `it has ${seconds(check.grace)} to start`,
    check.only_while_navigating && 'judged only while navigation is allowed',
    duty && `watched for ${seconds(duty.watch)}, then not for ${seconds(duty.rest)}`,
  );
  return [`healthy while ${health(check)}`, consequence];
}
