import type { InputReport } from '../../formats/telemetry.js';
import type { Link } from './followTelemetry.js';
import { formatDuration } from './formatDuration.js';
import { summarise } from './summarise.js';
import { printable, table } from './terminal.js';

function inputRow({ name, value, condition, age, limit }: InputReport): string[] {
  const ages = `${age === null ? 'never heard' : `age ${formatDuration(age)}`}, ${limit > 0 ? `limit ${formatDuration(limit)}` : 'no limit'}`;
  return [name, condition, value === null ? '-' : JSON.stringify(value), ages];
}

/** The state and its reasons; `inFull` adds the inputs, the gate, Nav2 and the replicas. */
export function formatStatus(link: Link, inFull: boolean): string {
  if (link.type === 'lost') return printable([`UNKNOWN  ${link.why}`]);
  const { path, reasons, escalation, inputs, gate, nav2, replicas } = link.snapshot;
  const { why, release } = summarise(link.snapshot);
  const summary = [
    `${path}  ${why}`,
    ...reasons.slice(1).map(({ text }) => `  Also: ${text}.`),
    ...(release ? [`  ${release}`] : []),
    ...(escalation ? [`  ESCALATED: ${escalation}`] : []),
  ];
  if (!inFull) return printable(summary);
  return printable([
    ...summary,
    '',
    'Inputs',
    ...table(inputs.map(inputRow)),
    `Gate (${gate.mode})`,
    `  ${gate.inTopic} -> ${gate.outTopic}`,
    `Nav2 (${nav2.mode})`,
    ...table([
      ...nav2.servers.map(({ name, state, answering }) => [
        name,
        answering || state === 'absent' ? state : `${state}, does not answer`,
      ]),
      ...nav2.goals.map(({ action, count }) => [action, `${count} live`]),
    ]),
    'Replicas',
    ...table(
      replicas.map(({ node, leading, priority }) => [
        node,
        leading ? 'leading' : 'standby',
        `priority ${priority}`,
      ]),
    ),
  ]);
}
