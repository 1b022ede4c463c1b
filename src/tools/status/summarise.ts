import type { Snapshot } from '../../formats/telemetry.js';

const list = new Intl.ListFormat('en-GB');

/** Says in plain words whether the robot may drive; if not, why, and what would release it. */
export function summarise({ safeToNavigate, reasons, gate, nav2 }: Snapshot): {
  why: string;
  release: string;
} {
  if (safeToNavigate) {
    const actions = nav2.goals.map(({ action }) => action);
    const activity =
      actions.length > 0 ? `Nav2 is running ${list.format(actions)}.` : 'Nav2 has no goal.';
    return { why: 'The robot may navigate.', release: activity };
  }
  const [first] = reasons;
  const opening =
    gate.mode === 'manual'
      ? 'Manual driving only'
      : gate.mode === 'braking'
        ? 'Braking'
        : 'Stopped';
  if (!first) return { why: `${opening}.`, release: '' };
  const remedies = [...new Set(reasons.map(({ remedy }) => remedy))];
  // Remedies have an "and" of their own, so even two need the comma.
  const needs = [remedies.slice(0, -1).join(', '), remedies.at(-1)].filter(Boolean).join(', and ');
  return {
    why: `${opening} because ${first.text}.`,
    release: `It needs ${needs}.`,
  };
}
