import { DiagnosticLevel, type DiagnosticStatus } from '../ros/messages.js';

/**
 * Why a signal is not good, as the monitor and robot-state say it on /diagnostics. Each report is
 * one DiagnosticStatus, sent right after the change that it explains and again every second. All
 * robots share /diagnostics, so a reader picks the reports whose `topic` it listens to.
 */
export const CAUSES_TOPIC = '/diagnostics';

/** A tool listens to both, so that it need not be told which of them a robot uses. */
export const bothCausesTopics = (resolve: (name: string) => string): string[] => [
  ...new Set([CAUSES_TOPIC, 'diagnostics'].map(resolve)),
];

/** Stored in incidents and counted by `history`, so a code never changes its meaning. */
export type CheckCode =
  | 'never_heard'
  | 'silent'
  | 'cannot_hear'
  | 'starting'
  | 'low_rate'
  | 'bad_stamp'
  | 'unwanted_message'
  | 'bad_value'
  | 'cannot_judge'
  | 'node_absent'
  | 'node_state'
  | 'no_answer'
  | 'poor_link'
  | 'watchdog_expired'
  | 'no_progress'
  | 'took_too_long'
  | 'job_failed'
  | 'diagnostic'
  | 'transform_missing'
  | 'transform_old'
  | 'transform_jump'
  | 'sensor_blind'
  | 'sensor_frozen'
  | 'disk_full'
  | 'memory_low'
  | 'too_hot'
  | 'overloaded'
  | 'latched'
  | 'denied'
  // The `check` of these is `monitor`, as it is of `starting` while no check is to blame.
  | 'monitor_paused'
  | 'monitor_exit'
  | 'overridden';

/** One check's fault, as it was when it began. */
export interface CheckCause {
  check: string;
  /** A `CheckCode`, or one of a later release. */
  code: string;
  /** With its unit, such as `0.61 s`. Empty where nothing is measured. */
  measured: string;
  /** Such as `scan has been silent for 0.61 s (limit 0.60 s)`. */
  text: string;
  /** False once the check is healthy again, while the heartbeat waits to rise. */
  isLive: boolean;
}

/** A Bool of the monitor: one of the two heartbeats, or a check's own. */
export interface HeartbeatReport {
  type: 'heartbeat';
  /** Fully resolved. */
  topic: string;
  value: boolean;
  /** Everything that has kept it false since it fell, first cause first. Empty while it is true. */
  causes: CheckCause[];
}

export type StateCode =
  | 'started'
  | 'requested'
  | 'resumed'
  | 'mode_changed'
  | 'deadman'
  | 'heartbeat_false'
  | 'heartbeat_silent'
  | 'stalled'
  | 'exit';

export interface Refusal {
  /** What `set_state` was sent. */
  request: string;
  reason: string;
  /** What would work now, with the commands to type. */
  remedy: string;
}

export interface RobotStateReport {
  type: 'robot_state';
  /** That of `robot_state`, fully resolved. */
  topic: string;
  state: string;
  /** When it entered this state, in milliseconds since 1970. */
  since: number;
  /** Why: a `StateCode`, or one of a later release. */
  code: string;
  /** Such as `the safety heartbeat is false`. */
  text: string;
  /** The resolved topic of the heartbeat that did it. Its `HeartbeatReport` continues the chain. */
  heartbeat?: string;
  /** The last request, if it was refused and the robot has not become what it asked for since. */
  refusal?: Refusal;
}

export type CauseReport = HeartbeatReport | RobotStateReport;

/** The key whose value is a report's `type`. */
const MARK = 'cause_report';
/** More would only be consequences, and a storm of faults must not flood /diagnostics. */
export const MAX_CAUSES = 10;

/**
 * A report is at most a warning: the fault itself has its own status, and an error here would come
 * back to a check that follows the diagnostics, and keep it faulty for good.
 */
export function writeCauseReport(nodeName: string, report: CauseReport): DiagnosticStatus {
  const { isWarning, message, values } =
    report.type === 'heartbeat' ? writeHeartbeat(report) : writeRobotState(report);
  const pairs = Object.entries({ [MARK]: report.type, topic: report.topic, ...values });
  return {
    level: isWarning ? DiagnosticLevel.WARN : DiagnosticLevel.OK,
    name: `${nodeName}: ${report.topic}`,
    message,
    hardware_id: '',
    values: pairs.map(([key, value]) => ({ key, value })),
  };
}

interface Written {
  isWarning: boolean;
  message: string;
  values: Record<string, string>;
}

function writeHeartbeat({ value, causes }: HeartbeatReport): Written {
  const values: Record<string, string> = { value: String(value) };
  for (const [index, cause] of causes.slice(0, MAX_CAUSES).entries()) {
    const prefix = `cause.${index + 1}`;
    values[`${prefix}.check`] = cause.check;
    values[`${prefix}.code`] = cause.code;
    values[`${prefix}.measured`] = cause.measured;
    values[`${prefix}.text`] = cause.text;
    values[`${prefix}.live`] = String(cause.isLive);
  }
  const [first] = causes;
  const message = first ? `${value}: ${first.check}: ${first.text}` : String(value);
  return { isWarning: !value, message, values };
}

function writeRobotState(report: RobotStateReport): Written {
  const { state, since, code, text, heartbeat, refusal } = report;
  const values: Record<string, string> = { state, since: String(since), code, text };
  if (heartbeat) values.heartbeat = heartbeat;
  let message = `${state}: ${text}`;
  if (refusal) {
    values['refused.request'] = refusal.request;
    values['refused.reason'] = refusal.reason;
    values['refused.remedy'] = refusal.remedy;
    message += `; refused ${refusal.request}: ${refusal.reason}`;
  }
  return { isWarning: Boolean(heartbeat ?? refusal), message, values };
}

/** Undefined for any other status. Anybody can publish one, so its texts are untrusted. */
export function readCauseReport({ values }: DiagnosticStatus): CauseReport | undefined {
  if (values[0]?.key !== MARK) return undefined;
  const given = new Map(values.map(({ key, value }) => [key, value]));
  const get = (key: string): string => given.get(key) ?? '';
  const topic = get('topic');

  if (get(MARK) === 'heartbeat') {
    const causes: CheckCause[] = [];
    for (let place = 1; place <= MAX_CAUSES && given.has(`cause.${place}.check`); place++) {
      const of = (key: string): string => get(`cause.${place}.${key}`);
      causes.push({
        check: of('check'),
        code: of('code'),
        measured: of('measured'),
        text: of('text'),
        isLive: of('live') === 'true',
      });
    }
    return { type: 'heartbeat', topic, value: get('value') === 'true', causes };
  }

  if (get(MARK) !== 'robot_state') return undefined;
  const report: RobotStateReport = {
    type: 'robot_state',
    topic,
    state: get('state'),
    since: Number(get('since')) || 0,
    code: get('code'),
    text: get('text'),
  };
  if (given.has('heartbeat')) report.heartbeat = get('heartbeat');
  if (given.has('refused.request')) {
    report.refusal = {
      request: get('refused.request'),
      reason: get('refused.reason'),
      remedy: get('refused.remedy'),
    };
  }
  return report;
}
