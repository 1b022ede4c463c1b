import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Snapshot } from '../../../formats/telemetry.js';
import { summarise } from '../../status/summarise.js';
import type { View } from '../view.js';
import { Mark, type Tone } from './parts.js';

function toneOf({ safeToNavigate, escalation, reasons, state, gate }: Snapshot): Tone {
  if (safeToNavigate) return 'good';
  if (escalation) return 'bad';
  if (gate.mode === 'manual') return 'warn';
  return state === 'STARTING' || state === 'ACTIVATING' || reasons[0]?.source === 'release'
    ? 'busy'
    : 'bad';
}

/** The answer, readable from across the room. */
export function Headline({ view, source }: { view: View; source: string }): JSX.Element {
  const { link, checks } = view;
  const snapshot = link.type === 'live' ? link.snapshot : undefined;
  const state = snapshot?.state ?? 'NO DATA';
  const tone = snapshot ? toneOf(snapshot) : 'lost';
  const { why, release } =
    link.type === 'live' ? summarise(link.snapshot) : { why: link.why, release: '' };
  // A heartbeat only says that something is wrong. The monitor knows what.
  const isHeartbeat = snapshot?.reasons.some((reason) => reason.source.endsWith('_heartbeat'));
  const [failing, ...more] = checks.filter(({ level }) => level === 'error' || level === 'stale');
  useEffect(() => void (document.title = `${state} · Safety controller`), [state]);

  return (
    <header id="headline" class={tone}>
      <Mark tone={tone} />
      <div class="state">
        <h1 aria-live="polite">{state}</h1>
        <p>{snapshot && `gate: ${snapshot.gate.mode}`}</p>
      </div>
      <div class="words">
        <p class="why">{why}</p>
        {isHeartbeat && failing && (
          <p class="release">
            The monitor's check <b>{failing.name}</b> says: {failing.message}
            {more.length > 0 && ` (and ${more.length} more)`}.
          </p>
        )}
        <p class="release">{release}</p>
        {snapshot?.escalation && (
          <p class="escalation" role="alert">
            Escalated: {snapshot.escalation}
          </p>
        )}
      </div>
      <div class="source">
        <b>{source}</b>
        <span>{snapshot?.node}</span>
      </div>
    </header>
  );
}
