import { compileExpression } from '../../expression/index.js';
import {
  AS_IN_PYTHON,
  validStep,
  type CheckInput,
  type Draft,
  type Importer,
  type StepInput,
} from './draft.js';
import type { Field } from './field.js';
import type { Severity } from './importOptions.js';

const TOOL = 'watchdog_node';
/** Seconds that watchdog_node waits before it looks for a topic again, and before it judges a rate. */
const TOPIC_RETRY = 10;
const FIRST_RATE_CHECK = 60;

const MONITOR_TYPES = [
  'TopicAlive',
  'TopicAliveInterval',
  'TopicRate',
  'TopicRateInterval',
  'TopicPublished',
  'TopicFieldCondition',
] as const;

/** watchdog_node pastes the value into the text. Here it stays data, so it cannot become code. */
function readCondition(condition: Field): string {
  const source = condition.text().replace(/'[^']*'|"[^"]*"|\{value\}|\{\{|\}\}/g, (part) => {
    if (part === '{value}') return 'msg';
    if (part === '{{' || part === '}}') return part.charAt(0);
    const pieces = part.slice(1, -1).split('{value}');
    if (pieces.length === 1) return part;
    const quoted = pieces.map((piece) => piece && `${part[0]}${piece}${part[0]}`);
    const terms = quoted
      .flatMap((piece) => ['str(msg)', piece])
      .slice(1)
      .filter(Boolean);
    return terms.length > 1 ? `(${terms.join(' + ')})` : 'str(msg)';
  });
  return condition.blame(() => compileExpression(source).source);
}

function readMonitor(monitor: Field, name: string, rearm: number): CheckInput {
  const type = monitor.get('monitor_type').choice(MONITOR_TYPES);
  const common = {
    name,
    topic: monitor.get('topic').text(),
    duty_cycle: type.endsWith('Interval')
      ? {
          watch: monitor.get('monitor_duration').number(),
          rest: monitor.get('monitor_interval').number(),
        }
      : undefined,
  };
  switch (type) {
    case 'TopicAlive':
    case 'TopicAliveInterval': {
      const timeout = monitor.get('max_duration').number();
      return { type: 'topic', ...common, timeout, grace: timeout + TOPIC_RETRY };
    }
    case 'TopicRate':
    case 'TopicRateInterval': {
      const rate = monitor.get('min_rate').number();
      const window = Math.max(3, monitor.get('buffer_size').integer()) / rate;
      const grace = Math.max(window, FIRST_RATE_CHECK);
      return { type: 'topic', ...common, rate, margin: 0, window, grace };
    }
    case 'TopicPublished':
      // The fault must be over when the entry re-arms, or one message would fire it twice.
      return { type: 'quiet', ...common, clear_after: rearm > 0 ? Math.min(1, rearm / 2) : 0.05 };
    case 'TopicFieldCondition': {
      const fault_when = readCondition(monitor.get('condition'));
      const asInTheOriginal = { field_in_name: true, if_silent: 'ok', ...AS_IN_PYTHON } as const;
      return { type: 'expression', ...common, ...asInTheOriginal, fault_when };
    }
  }
}

function readAction(action: Field): StepInput {
  const step: StepInput =
    action.get('action_type').choice(['KillNode', 'SendEmail']) === 'KillNode'
      ? { type: 'restart', node: action.get('node_name').text() }
      : {
          type: 'email',
          to: action.get('to_addresses').texts(),
          from: action.get('from_address').text(),
          message: action.get('message').text(),
          server: action.get('server').text(),
          port: action.get('port').integer(),
        };
  action.refuseUnread('this action');
  return validStep(action, step);
}

function importEntry(entry: Field, draft: Draft, severity: Severity): void {
  const name = entry.get('name').text();
  const description = entry.get('description').text('');
  const rearm = entry.get('restart_timeout').number();
  const monitors = entry.get('monitors').items();
  if (monitors.length === 0) entry.warn(`"${name}" has no monitors, so it never fires`);

  const checks = monitors.flatMap((monitor) =>
    monitor.attempt(() => {
      const check = { ...readMonitor(monitor, name, rearm), description, severity };
      monitor.warnOfUnread(TOOL);
      return draft.addCheck(monitor, check);
    }),
  );
  const steps = entry
    .get('actions')
    .items()
    .flatMap((action) => action.attempt(readAction));
  const again = rearm < 0 ? { max_attempts: 1 } : { repeat: true, rearm };
  draft.addReaction(entry, { name, checks, steps, ...again });
  entry.warnOfUnread(TOOL);
}

/** watchdog_node never stops a robot, so its rules drop no heartbeat unless that is asked for. */
export const importStrands: Importer = (root, draft, { severity = 'info' }) => {
  for (const entry of root.items()) entry.attempt(() => importEntry(entry, draft, severity));
};
