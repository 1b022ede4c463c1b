import { warningLevelOf, type CheckConfig, type CheckOf } from '../../monitor/config/index.js';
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
    timeout &&
      `is never silent for ${seconds(timeout)}${check.while_commanded ? ` of motion commanded on ${check.while_commanded}` : ''}`,
    check.hold_for &&
      `is back within ${seconds(check.hold_for)} more, for which the robot is only held`,
    max_stamp_age && `has stamps at most ${seconds(max_stamp_age)} old`,
  );
  return `${topic} ${limits || 'has had at least one message'}`;
}

function transform(check: CheckOf<'transform'>): string {
  const { from, to, timeout, max_jump, max_turn } = check;
  const step = clauses(' or ', max_jump && `${max_jump} m`, max_turn && `${max_turn} rad`);
  const jumps = step && `, and ${to} does not jump by more than ${step}`;
  return `every transform between ${from} and ${to} is static or at most ${seconds(timeout)} old${jumps}`;
}

function host(check: CheckOf<'host'>): string {
  const { path, max_disk, max_memory, max_temperature, max_load } = check;
  const limits = clauses(
    ' and ',
    max_disk !== undefined && `the disk at ${path} is at most ${max_disk}% full`,
    max_memory !== undefined && `at most ${max_memory}% of the memory is in use`,
    max_temperature && `no sensor is above ${max_temperature} °C`,
    max_load && `the load is at most ${max_load} for each core`,
  );
  return limits || 'the host can be measured';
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
    case 'blind':
      return `more than ${check.min_returns}% of the beams on ${check.topic} have returned within the last ${seconds(check.duration)}${check.open_space ? ', or their returns faded as in open space, or the map shows open space' : ''}`;
    case 'frozen':
      return `the reading on ${check.topic} has changed within the last ${seconds(check.duration)}${check.odom_topic ? `, or ${check.odom_topic} shows the robot at rest` : ''}`;
    case 'transform':
      return transform(check);
    case 'host':
      return host(check);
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
    check.type === 'expression' && check.if_nan === 'compare' && 'a NaN is compared as in Python',
    check.type === 'expression' && check.per && `each ${check.per} is judged apart`,
    check.type === 'expression' &&
      check.min_sources > 1 &&
      `${check.min_sources} sources must be fresh`,
    check.every > 1 && `one message in ${check.every} is judged`,
    check.max_rate && `at most ${check.max_rate} messages a second are judged`,
  );
}

function hasImpliedLimit(check: CheckConfig): boolean {
  if (check.type === 'topic')
    return check.timeout === undefined && !check.rate && !check.max_stamp_age;
  return 'if_silent' in check && check.if_silent === 'stale' && check.timeout === undefined;
}

/** Two lines: what counts as healthy, and what happens otherwise. */
export function describeCheck(check: CheckConfig): string[] {
  const { duty_cycle: duty, publish } = check;
  const stricter = warningLevelOf(check);
  const consequence = clauses(
    '; ',
    `a fault ${EFFECTS[check.severity]}`,
    publish && `${publish.topic} is false until ${seconds(publish.clear_time)} after it`,
    stricter && `it warns unless ${health(stricter)}`,
    'hold' in check && contentDetails(check),
    hasImpliedLimit(check) && 'a long silence is a fault, unless the topic is latched',
    (check.type === 'blind' || check.type === 'frozen') &&
      `a silence of ${seconds(check.timeout)} is a fault`,
    check.type === 'topic' &&
      check.tolerance &&
      `a rate ${number(check.tolerance * 100)}% off ${check.rate} Hz is a warning`,
    (check.latch || (check.type === 'quiet' && !check.clear_after)) &&
      'it stays until acknowledged',
    check.grace && `it has ${seconds(check.grace)} to start`,
    check.only_while_navigating &&
      'judged only while navigation is allowed, but a stop does not end a fault',
    duty && `watched for ${seconds(duty.watch)}, then not for ${seconds(duty.rest)}`,
  );
  return [`healthy while ${health(check)}`, consequence];
}
