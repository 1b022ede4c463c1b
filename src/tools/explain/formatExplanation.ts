import { formatDuration } from '../status/formatDuration.js';
import { printable, table } from '../status/terminal.js';
import type { Explanation } from './explainIncident.js';

/** Before this, Nav2's news is the routine of driving. `--json` has all of it. */
const NAV2_SHOWN_FROM_MS = -1000;

const section = (title: string, rows: string[][]): string[] =>
  rows.length > 0 ? ['', title, ...table(rows)] : [];

const offset = (at: number): string =>
  `${at < 0 ? '-' : '+'}${(Math.abs(at) / 1000).toFixed(3)} s`.padStart(9);

/** An explanation for a terminal: the answer first, then the evidence. */
export function formatExplanation(explanation: Explanation): string {
  const { node, time, caveats, firstCause, speed, nav2DownAfter, escalation } = explanation;
  const motion = speed
    ? `, at ${speed.linear.toFixed(2)} m/s and ${speed.angular.toFixed(2)} rad/s (${speed.stream})`
    : '';
  return printable([
    `${node} stopped the robot at ${time}${motion}.`,
    ...caveats.map((caveat) => `Note: ${caveat}`),
    ...(escalation ? [`ESCALATED: ${escalation}`] : []),
    ...section(
      'First cause',
      firstCause
        ? [[firstCause.text], [`It needs ${firstCause.remedy}.`]]
        : [['none was recorded']],
    ),
    ...section(
      'Other causes',
      explanation.otherCauses.map(({ text }) => [text]),
    ),
    ...section('Budgets', [
      ...explanation.budgets.map(({ label, took, limit, verdict }) => [
        label,
        took === null ? '-' : formatDuration(took),
        `limit ${formatDuration(limit)}`,
        verdict === 'missed' ? 'MISSED' : verdict,
      ]),
      ['Nav2 confirmed down', nav2DownAfter === null ? '-' : formatDuration(nav2DownAfter)],
    ]),
    ...section(
      'Timeline, from the trigger',
      explanation.timeline
        .filter(({ at, type }) => type !== 'nav2' || at >= NAV2_SHOWN_FROM_MS)
        .map(({ at, type, text }) => [offset(at), type, text]),
    ),
  ]);
}
