import { describeEffects, storiesOf, tell } from '../../formats/causeWords.js';
import type { Reason, Snapshot } from '../../formats/telemetry.js';
import { describeLimit } from './describeRule.js';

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
  /** What would release the robot, or else what Nav2 is doing. */
  release: string;
  warnings: string[];
}

function openingOf({ enforce, permission, gate }: Snapshot): string {
  if (permission === 'slow') {
    const limit = describeLimit(gate.limit);
    return `${enforce ? 'Slowed' : 'Would have slowed'}${limit && ` to ${limit}`}`;
  }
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

function releaseOf({ permission, nav2 }: Snapshot, reasons: readonly Reason[]): string {
  const actions = list.format(nav2.goals.map(({ action }) => action));
  if (permission === 'drive') return actions ? `Nav2 is running ${actions}.` : 'Nav2 has no goal.';
  if (reasons.length === 0) return '';
  if (permission === 'slow') return `Full speed needs ${needsOf(reasons)}.`;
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
  const because = first ? ` because ${first.cause}` : '';

  return {
    why: permission === 'drive' ? 'The robot may navigate.' : `${openingOf(snapshot)}${because}.`,
    so: first ? describeEffects(first) : '',
    otherCauses: also.map((text) => `Also: ${text}.`),
    reported: reported.map((story) => `Reported: ${tell(story)}.`),
    release: releaseOf(snapshot, restraining),
    warnings: warningsOf(snapshot),
  };
}

/** Every sentence after the first. */
export function detailsOf({ so, otherCauses, release, reported, warnings }: Summary): string[] {
  return [so, ...otherCauses, release, ...reported, ...warnings].filter(Boolean);
}
