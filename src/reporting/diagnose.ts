import { describeReasons } from '../formats/causeWords.js';
import { seconds } from '../interlock/rule.js';
import { DiagnosticLevel, type DiagnosticStatus } from '../ros/messages.js';
import { describeBudget, isOverBudget } from './stopMeter.js';
import type { InputReport, Snapshot } from '../formats/telemetry.js';

const { OK, WARN, ERROR } = DiagnosticLevel;

/** Faults of the set-up, which do not stop the robot but should be mended. */
export interface Findings {
  gateErrors: string[];
  gateWarnings: string[];
  nav2Errors: string[];
  nav2Warnings: string[];
  /** How grave a rule's bad value is, where that is not an error. */
  severities: ReadonlyMap<string, 'ok' | 'warn' | undefined>;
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

export const NOT_ENFORCING = 'enforce is false, so this controller protects nothing';

const shortValue = ({ condition, value }: InputReport): string =>
  condition === 'good' || condition === 'bad' ? String(value ?? condition) : condition;

/** The message of `safety_controller/status`. */
export function toStatus({
  node,
  enforce,
  state,
  safeToNavigate,
  permission,
  escalation,
  reasons,
  cautions,
  inputs,
}: Snapshot): DiagnosticStatus {
  const remarks = [enforce ? '' : NOT_ENFORCING, describeReasons([...reasons, ...cautions])].filter(
    Boolean,
  );
  const level = safeToNavigate && remarks.length === 0 ? OK : WARN;
  return status(
    escalation ? ERROR : level,
    node,
    remarks.length > 0 ? `${state}: ${remarks.join('; ')}` : state,
    {
      state,
      safe_to_navigate: String(safeToNavigate),
      permission,
      enforce: String(enforce),
      ...Object.fromEntries(inputs.map((input) => [input.name, shortValue(input)])),
      blocking_condition: describeReasons(reasons),
      cause_code: [...reasons, ...cautions][0]?.code ?? '',
      escalate: String(escalation !== null),
    },
  );
}

function levelOf(
  { condition, reaction }: InputReport,
  severity: 'ok' | 'warn' | undefined,
): number {
  if (condition === 'good' || condition === 'ignored') return OK;
  if (condition === 'bad' && severity) return severity === 'ok' ? OK : WARN;
  return reaction === 'stop' ? ERROR : WARN;
}

function worst(
  errors: string[],
  warnings: string[],
  otherwise: string,
): [level: number, message: string] {
  if (errors.length > 0) return [ERROR, [...errors, ...warnings].join('; ')];
  return warnings.length > 0 ? [WARN, warnings.join('; ')] : [OK, otherwise];
}

/** The entries for /diagnostics. */
export function diagnose(snapshot: Snapshot, findings: Findings): DiagnosticStatus[] {
  const { inputs, reasons, cautions, counts, gate, nav2, escalation, replicas } = snapshot;
  const entry = (
    task: string,
    [level, message]: [number, string],
    values: Record<string, string>,
  ): DiagnosticStatus => status(level, `${snapshot.node.slice(1)}: ${task}`, message, values);
  const about = (sources: string[]): string[] =>
    [...reasons, ...cautions]
      .filter(({ source }) => sources.includes(source))
      .map(({ text }) => text);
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
        Math.max(...inputs.map((input) => levelOf(input, findings.severities.get(input.name)))),
        about(inputs.map(({ name }) => name)).join('; ') || 'all healthy',
      ],
      Object.fromEntries(inputs.map((input) => [input.name, describeInput(input)])),
    ),
    entry(
      'gate',
      worst(findings.gateErrors, [...findings.gateWarnings, ...about(['latch'])], gate.mode),
      {
        mode: gate.mode,
        slows: String(counts.slow),
        holds: String(counts.hold),
        stops: String(counts.stop),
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
        [...(escalation ? [escalation] : []), ...findings.nav2Errors],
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
