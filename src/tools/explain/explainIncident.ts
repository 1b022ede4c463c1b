import { storiesOf, type Story } from '../../formats/causeWords.js';
import type { ControllerEvent, InputReport, Reason, Speed } from '../../formats/telemetry.js';
import { describeCause } from '../status/describeRule.js';
import { judgeBudgets, type JudgedBudget } from '../status/judgeBudgets.js';
import type { Opening } from '../../formats/incident.js';
import type { Incident } from './readIncident.js';
import type { McapEnding } from './readMcapRecords.js';
import { speedsOf } from './speedsOf.js';

/** A velocity that is older says nothing about the moment of the trigger. */
const SPEED_VALID_MS = 500;

/** What `explain --json` prints. Durations are milliseconds, and `at` counts from the trigger. */
export interface Explanation {
  file: string;
  formatVersion: number;
  integrity: McapEnding;
  /** What the file lacks, in words. */
  caveats: string[];
  node: string;
  time: string;
  /** False: nothing was stopped, and this is what would have been. */
  enforce: boolean;
  /** The one sentence that matters. */
  summary: string;
  /** Of the root cause, as `history` counts it. */
  code: string | null;
  /** From the root cause to the stop, in words. */
  chain: string[];
  /** The rule whose fault came first. */
  firstCause: Reason | null;
  otherCauses: Reason[];
  /** Each rule as it stood just after the trigger. */
  rules: InputReport[];
  /** What was in force just before it: the barred directions, and each muted rule with its muter. */
  barred: InputReport['directions'];
  muted: Record<string, string>;
  speed: (Speed & { stream: string }) | null;
  budgets: JudgedBudget[];
  nav2DownAfter: number | null;
  escalation: string | null;
  timeline: { at: number; type: ControllerEvent['type']; text: string; isInner: boolean }[];
  topics: Record<string, number>;
  parameters: Opening['parameters'];
}

/** What a reader of this incident must know that it lacks. */
export function caveatsOf({ ending, closing, stop, events, snapshots }: Incident): string[] {
  const last = Math.max(events.at(-1)?.time ?? 0, snapshots.at(-1)?.time ?? 0);
  const offset = `${Math.abs((last - stop.time) / 1000).toFixed(1)} s ${last < stop.time ? 'before' : 'after'}`;
  const extent =
    last > 0 ? `What can be read ends ${offset} the trigger.` : 'Only the cause can be read.';
  return [
    ...(ending === 'cut short' ? [`The file is cut short. ${extent}`] : []),
    ...(ending === 'damaged'
      ? [`The file is damaged, so any of this may be wrong. ${extent}`]
      : []),
    ...(closing?.ended_by === 'exit' ? [`The controller exited ${offset} the trigger.`] : []),
    ...(closing?.gaps ?? []).map(
      (topic) => `${topic} came faster than it could be kept, and lacks messages.`,
    ),
  ];
}

/** The causes that came on top of the first, with it or before the robot was released. */
function otherCauses({ stop, snapshots }: Incident): Reason[] {
  const causes = new Map(stop.causes.map((cause) => [cause.source, cause]));
  for (const { safeToNavigate, reasons, time } of snapshots) {
    if (time <= stop.time) continue;
    if (safeToNavigate && time > stop.time + (stop.budgets.state.took ?? 0)) break;
    // These two only narrate the stop and the recovery.
    const further = reasons.filter(({ source }) => !['nav2', 'release'].includes(source));
    for (const reason of further) {
      const known = causes.get(reason.source);
      const isOfTheStop = stop.causes.some(({ source }) => source === reason.source);
      if (!known || (!isOfTheStop && reason.chain.length > known.chain.length))
        causes.set(reason.source, reason);
    }
  }
  return [...causes.values()].slice(1);
}

const stateOf = (path: string): string | undefined => path.split('.')[0];

/** A step of the statechart within one of its five states. */
const isInner = (event: ControllerEvent): boolean =>
  event.type === 'transition' && stateOf(event.from) === stateOf(event.to);

function summaryOf(story: Story | undefined, enforce: boolean, rules: InputReport[]): string {
  const opening = enforce ? 'The robot stopped' : 'The robot would have stopped';
  return story
    ? `${opening}${describeCause(story.cause, rules)}`
    : `${opening}, and no cause was recorded.`;
}

export function explainIncident(incident: Incident): Explanation {
  const { path, ending, opening, closing, stop, events, traffic } = incident;
  const before = speedsOf(incident).filter(
    ({ time }) => time < stop.time && time > stop.time - SPEED_VALID_MS,
  );
  const speed =
    before.findLast(({ stream }) => stream === 'measured') ??
    before.findLast(({ stream }) => stream === 'gated');
  const others = otherCauses(incident);
  const [story] = storiesOf([...stop.causes.slice(0, 1), ...others]);
  const enforce = opening.parameters.enforce !== false;
  const afterTrigger = incident.snapshots.find(
    ({ time, state }) => time >= stop.time && state !== 'ACTIVE',
  );
  const beforeTrigger = incident.snapshots.findLast(({ time }) => time < stop.time);
  const topics = new Map<string, number>();
  for (const { topic } of traffic) topics.set(topic, (topics.get(topic) ?? 0) + 1);

  return {
    file: path,
    formatVersion: opening.format_version,
    integrity: ending,
    caveats: caveatsOf(incident),
    node: opening.node,
    time: new Date(stop.time).toISOString(),
    enforce,
    summary: summaryOf(story, enforce, afterTrigger?.inputs ?? []),
    code: stop.causes[0]?.code ?? null,
    chain: story ? [story.cause, ...story.effects] : [],
    firstCause: stop.causes[0] ?? null,
    otherCauses: others,
    rules: afterTrigger?.inputs ?? [],
    barred: beforeTrigger?.gate.barred ?? [],
    muted: Object.fromEntries(
      (beforeTrigger?.inputs ?? []).flatMap(({ name, mutedBy }) =>
        mutedBy ? [[name, mutedBy]] : [],
      ),
    ),
    speed: speed ? { stream: speed.stream, linear: speed.linear, angular: speed.angular } : null,
    budgets: judgeBudgets(stop),
    nav2DownAfter: stop.confirmed,
    escalation:
      incident.snapshots.find(({ time, escalation }) => escalation && time > stop.time)
        ?.escalation ??
      closing?.escalation ??
      null,
    timeline: events.map((event) => ({
      at: Number((event.time - stop.time).toFixed(1)),
      type: event.type,
      text: event.text,
      isInner: isInner(event),
    })),
    topics: Object.fromEntries(topics),
    parameters: opening.parameters,
  };
}
