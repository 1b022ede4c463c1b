import { storiesOf, tell } from '../../formats/causeWords.js';
import { describeDirections, ruleRow } from '../status/describeRule.js';
import { formatDuration } from '../status/formatDuration.js';
import { printable, section } from '../status/terminal.js';
import type { Explanation } from './explainIncident.js';

/** Before this, Nav2's news is the routine of driving. `--all` has all of it. */
const NAV2_SHOWN_FROM_MS = -1000;

/** So is news that says only that a server had nothing to do, or has begun. */
const NAV2_CHATTER = /: 0 cancelling$| is (de)?activating$/;

const offset = (at: number): string =>
  `${at < 0 ? '-' : '+'}${(Math.abs(at) / 1000).toFixed(3)} s`.padStart(9);

function causeSections({ firstCause, otherCauses, chain }: Explanation): string[] {
  if (!firstCause) return [];
  const [first, ...others] = storiesOf([firstCause, ...otherCauses]);
  const steps = chain.map((step, index) => (index === 0 ? step : `so ${step}`));
  const also = [
    ...(first?.alongside ?? []),
    ...others.flatMap((it) => [tell(it), ...it.alongside]),
  ];
  return [
    ...section(
      'First cause',
      [...steps, `It needs ${firstCause.remedy}.`].map((line) => [line]),
    ),
    ...section(
      'Other causes',
      also.map((line) => [line]),
    ),
  ];
}

const contextSection = ({ barred, muted }: Explanation): string[] =>
  section('Just before the trigger', [
    ...(barred.length > 0 ? [[`Barred: ${describeDirections(barred, 'and')}`]] : []),
    ...Object.entries(muted).map(([name, muter]) => [`Muted by ${muter}: ${name}`]),
  ]);

function budgetSection({ budgets, nav2DownAfter }: Explanation): string[] {
  return section('Budgets', [
    ...budgets.map(({ label, took, limit, verdict }) => [
      label,
      took === null ? '-' : formatDuration(took),
      `limit ${formatDuration(limit)}`,
      verdict === 'missed' ? 'MISSED' : verdict,
    ]),
    ['Nav2 confirmed down', nav2DownAfter === null ? '-' : formatDuration(nav2DownAfter)],
  ]);
}

/** An explanation for a terminal: the answer first, then the evidence. `showsAll` adds the fine steps. */
export function formatExplanation(explanation: Explanation, showsAll = false): string {
  const { summary, node, time, code, enforce, caveats, speed, escalation } = explanation;
  const motion = speed
    ? `, at ${speed.linear.toFixed(2)} m/s and ${speed.angular.toFixed(2)} rad/s (${speed.stream})`
    : '';
  const events = explanation.timeline.filter(({ at, type, text, isInner }) => {
    const isRoutine = type === 'nav2' && (at < NAV2_SHOWN_FROM_MS || NAV2_CHATTER.test(text));
    return showsAll || !(isInner || isRoutine);
  });
  return printable([
    summary,
    `${node} ${enforce ? 'stopped it' : 'would have stopped it'} at ${time}${motion}.`,
    ...(code ? [`Code: ${code}`] : []),
    ...(enforce ? [] : ['Note: enforce was false, so nothing was stopped.']),
    ...caveats.map((caveat) => `Note: ${caveat}`),
    ...(escalation ? [`ESCALATED: ${escalation}`] : []),
    ...causeSections(explanation),
    ...contextSection(explanation),
    ...(enforce ? budgetSection(explanation) : []),
    ...section('Rules, just after the trigger', explanation.rules.map(ruleRow)),
    ...section(
      'Timeline, from the trigger',
      events.map(({ at, type, text }) => [offset(at), type, text]),
    ),
  ]);
}
