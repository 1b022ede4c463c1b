import { describeEffects, storiesOf, tell } from '../../formats/causeWords.js';
import type { InputReport, Reason, Snapshot } from '../../formats/telemetry.js';
import { describeCause, describeDirections, describeLimit } from './describeRule.js';

const list = new Intl.ListFormat('en-GB');

export const PROTECTS_NOTHING =
  'This controller protects nothing: enforce is false, so it only says what it would have done.';

/** Whole sentences. */
export interface Summary {
  /** Whether the robot may drive; if not freely, the root cause. */
  why: string;
  /** What followed from that cause. It may be empty. */
  so: string;
  otherCauses: string[];
  /** Faults that restrain nothing. */
  reported: string[];
  /** The directions that are barred, and the rules that are muted. */
  exceptions: string[];
  /** What would release the robot, or else what Nav2 is doing. */
  release: string;
  warnings: string[];
}

/** By the rule that the headline names. A limit on some directions says nothing of the robot's speed. */
function slowingOf({ enforce, gate }: Snapshot, rule: InputReport | undefined): string {
  const isDirected = rule !== undefined && rule.directions.length > 0;
  const limit = describeLimit(isDirected ? rule.speedLimit : gate.limit);
  const slowed = enforce ? 'Slowed' : 'Would have slowed';
  const to = limit && ` to ${limit}`;
  if (!isDirected) return slowed + to;
  const motion = describeDirections(rule.directions, 'and');
  if (rule.reaction === 'slow') return `${slowed}${to} for ${motion}`;
  return enforce
    ? `No ${describeDirections(rule.directions, 'or')}`
    : `Would have barred ${motion}`;
}

/** What is barred, unless the headline has said it, and what still passes. Nothing while all motion is. */
function barredOf({ enforce, gate, inputs, reasons }: Snapshot, opening: string): string[] {
  const isDirected = ({ source }: Reason): boolean =>
    inputs.some(({ name, directions }) => name === source && directions.length > 0);
  const mayMove =
    gate.mode === 'manual' || (gate.mode === 'autonomous' && reasons.every(isDirected));
  if (!enforce || !mayMove || gate.barred.length === 0) return [];
  const barred = `No ${describeDirections(gate.barred, 'or')}`;
  const others = `Other motion passes at up to ${describeLimit(gate.limit)}.`;
  return [opening === barred ? others : `${barred}. ${others}`];
}

const mutedOf = ({ inputs }: Snapshot): string[] =>
  inputs
    .filter(({ mutedBy }) => mutedBy)
    .map(
      ({ name, mutedBy, condition }) =>
        `Muted by ${mutedBy}: ${name}${condition === 'good' ? '' : ', which is in fault'}.`,
    );

function openingOf(snapshot: Snapshot, first: Reason | undefined): string {
  const { enforce, permission, gate, inputs } = snapshot;
  if (permission === 'slow')
    return slowingOf(
      snapshot,
      inputs.find(({ name }) => name === first?.source),
    );
  if (!enforce) return permission === 'hold' ? 'Would have held' : 'Would have stopped';
  if (gate.mode === 'manual') return 'Manual driving only';
  if (gate.mode === 'braking') return 'Braking';
  return permission === 'hold' ? 'Holding' : 'Stopped';
}

function needsOf(reasons: readonly Reason[]): string {
  const remedies = [...new Set(reasons.map(({ remedy }) => remedy))];
  // Remedies have an "and" of their own, so even two need the comma.
  return [remedies.slice(0, -1).join(', '), remedies.at(-1)].filter(Boolean).join(', and ');
}

function releaseOf({ permission, nav2, gate }: Snapshot, reasons: readonly Reason[]): string {
  const actions = list.format(nav2.goals.map(({ action }) => action));
  if (permission === 'drive') return actions ? `Nav2 is running ${actions}.` : 'Nav2 has no goal.';
  if (reasons.length === 0) return '';
  if (permission === 'slow')
    return `${gate.barred.length > 0 ? 'Free motion' : 'Full speed'} needs ${needsOf(reasons)}.`;
  return `${permission === 'hold' && actions ? 'The goal is kept. ' : ''}It needs ${needsOf(reasons)}.`;
}

function warningsOf({ enforce, refusal, escalateService }: Snapshot): string[] {
  const warnings = enforce ? [] : [PROTECTS_NOTHING];
  if (refusal)
    warnings.push(`set_state ${refusal.request} was refused: ${refusal.reason}. ${refusal.remedy}`);
  if (enforce && escalateService?.problem) warnings.push(`Warning: ${escalateService.problem}.`);
  return warnings;
}

/** Says in plain words whether the robot may drive; if not, why, and what would release it. */
export function summarise(snapshot: Snapshot): Summary {
  const { permission, reasons, cautions } = snapshot;
  const slowing = cautions.filter(({ reaction }) => reaction === 'slow');
  const restraining = permission === 'slow' ? slowing : reasons;
  const [first, ...others] = storiesOf(restraining);
  const also = [
    ...(first?.alongside ?? []),
    ...others.flatMap((it) => [tell(it), ...it.alongside]),
  ];
  const reported = storiesOf(cautions.filter(({ reaction }) => reaction === 'report'));
  const because = first ? describeCause(first.cause, snapshot.inputs) : '.';
  const opening = openingOf(snapshot, restraining[0]);

  return {
    why: permission === 'drive' ? 'The robot may navigate.' : opening + because,
    so: first ? describeEffects(first) : '',
    otherCauses: also
      .filter((text) => text !== `latched: ${first?.cause}`)
      .map((text) => `Also: ${text}.`),
    reported: reported.map((story) => `Reported: ${tell(story)}.`),
    exceptions: [...barredOf(snapshot, opening), ...mutedOf(snapshot)],
    release: releaseOf(snapshot, restraining),
    warnings: warningsOf(snapshot),
  };
}

/** Every sentence after the first. */
export function detailsOf({
  so,
  otherCauses,
  exceptions,
  release,
  reported,
  warnings,
}: Summary): string[] {
  return [so, ...otherCauses, ...exceptions, release, ...reported, ...warnings].filter(Boolean);
}
