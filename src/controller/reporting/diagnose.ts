import { seconds } from '../../interlock/fault.js';
import { DiagnosticLevel, type DiagnosticStatus } from '../../ros/messages.js';
import { describeBudget, isOverBudget } from './stopMeter.js';
import type { InputReport, Snapshot } from '../../formats/telemetry.js';

const { OK, WARN, ERROR } = DiagnosticLevel;

/** Faults of the set-up, which do not stop the robot but should be mended. */
export interface Findings {
  gateErrors: string[];
  gateWarnings: string[];
  nav2Warnings: string[];
}

function status(
  level: number,
  name: string,
  message: string,
  values: Record<string, string>,
): DiagnosticStatus {
  return {
    level,
    name,
    message,
    hardware_id: '',
    values: Object.entries(values).map(([key, value]) => ({ key, value })),
  };
}

const shortValue = ({ condition, value }: InputReport): string =>
  condition === 'stale' || condition === 'unheard' ? condition : String(value ?? 'ignored');

/** The message of `safety_controller/status`. */
export function toStatus({
  node,
  state,
  safeToNavigate,
  escalation,
  reasons,
  inputs,
}: Snapshot): DiagnosticStatus {
  const blocking = reasons.map(({ text }) => text).join('; ');
  return status(
    escalation ? ERROR : safeToNavigate ? OK : WARN,
    node,
    blocking ? `${state}: ${blocking}` : state,
    {
      state,
      safe_to_navigate: String(safeToNavigate),
      ...Object.fromEntries(inputs.map((input) => [input.name, shortValue(input)])),
      blocking_condition: blocking,
      escalate: String(escalation !== null),
    },
  );
}

// Another state or mode is somebody's decision, not a fault.
function levelOf({ name, condition }: InputReport): number {
  if (condition === 'good' || condition === 'ignored') return OK;
  if (condition !== 'bad' || name === 'safety_heartbeat') return ERROR;
  return name === 'robot_state' || name === 'autonomous_mode' ? OK : WARN;
}

function worst(
  errors: string[],
  warnings: string[],
  otherwise: string,
): [level: number, message: string] {
  const level = errors.length > 0 ? ERROR : warnings.length > 0 ? WARN : OK;
  return [level, [...errors, ...warnings].join('; ') || otherwise];
}

/** The entries for /diagnostics. */
export function diagnose(snapshot: Snapshot, findings: Findings): DiagnosticStatus[] {
  const { inputs, reasons, gate, nav2, escalation, replicas } = snapshot;
  const entry = (
    task: string,
    [level, message]: [number, string],
    values: Record<string, string>,
  ): DiagnosticStatus => status(level, `${snapshot.node.slice(1)}: ${task}`, message, values);
  const about = (sources: string[]): string[] =>
    reasons.filter(({ source }) => sources.includes(source)).map(({ text }) => text);
  const budgets = Object.entries(snapshot.stops.at(-1)?.budgets ?? {});
  const overruns = budgets
    .filter(([, budget]) => isOverBudget(budget))
    .map(([name, budget]) => `${name} took ${describeBudget(budget)}`);
  const describeInput = (input: InputReport): string =>
    `${shortValue(input)} (age ${input.age === null ? 'unknown' : seconds(input.age)}, limit ${seconds(input.limit)})`;
  const lost = nav2.servers
    .filter(({ answering }) => !answering)
    .map(({ name, state }) => `${name} is ${state === 'absent' ? state : 'silent'}`);

  return [
    entry(
      'inputs',
      [
        Math.max(...inputs.map(levelOf)),
        about(inputs.map(({ name }) => name)).join('; ') || 'all healthy',
      ],
      Object.fromEntries(inputs.map((input) => [input.name, describeInput(input)])),
    ),
    entry(
      'gate',
      worst(findings.gateErrors, [...findings.gateWarnings, ...about(['latch'])], gate.mode),
      {
        mode: gate.mode,
        input: gate.inTopic,
        output: gate.outTopic,
        replicas: replicas
          .map(({ node, leading }) => (leading ? `${node} (leading)` : node))
          .join(', '),
      },
    ),
    entry(
      'nav2',
      worst(
        escalation ? [escalation] : [],
        [...lost, ...findings.nav2Warnings],
        about(['nav2']).join('; ') || snapshot.state,
      ),
      {
        lifecycle_mode: nav2.mode,
        ...Object.fromEntries(nav2.servers.map(({ name, state }) => [name, state])),
      },
    ),
    entry(
      'budgets',
      worst([], overruns, budgets.length > 0 ? 'the last stop was within budget' : 'no stop yet'),
      Object.fromEntries(budgets.map(([name, budget]) => [name, describeBudget(budget)])),
    ),
  ];
}
