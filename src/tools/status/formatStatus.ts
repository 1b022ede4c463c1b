import { describeDirections, describeLimit, ruleRow } from './describeRule.js';
import type { Link } from './followTelemetry.js';
import { detailsOf, summarise } from './summarise.js';
import { printable, table } from './terminal.js';

/** The state and its reasons; `inFull` adds the rules, the gate, Nav2 and the replicas. */
export function formatStatus(link: Link, inFull: boolean): string {
  if (link.type === 'lost') return printable([`UNKNOWN  ${link.why}`]);
  const { path, escalation, inputs, gate, nav2, replicas } = link.snapshot;
  const words = summarise(link.snapshot);
  const more = [...detailsOf(words), ...(escalation ? [`ESCALATED: ${escalation}`] : [])];
  const summary = [`${path}  ${words.why}`, ...more.map((line) => `  ${line}`)];
  const limit = describeLimit(gate.limit);
  const barred = describeDirections(gate.barred, 'or');
  if (!inFull) return printable(summary);
  return printable([
    ...summary,
    '',
    'Rules',
    ...table(inputs.map(ruleRow)),
    `Gate (${link.snapshot.enforce ? gate.mode : 'not in use'})`,
    `  ${gate.inTopic} -> ${gate.outTopic}${limit && `, at most ${limit}`}${barred && `; no ${barred}`}`,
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
      replicas.map(({ node, leading, priority, hasOtherRules }) => [
        node,
        leading ? 'leading' : 'standby',
        `priority ${priority}`,
        hasOtherRules ? 'has other rules' : '',
      ]),
    ),
  ]);
}
