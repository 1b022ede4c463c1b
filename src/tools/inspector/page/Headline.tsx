import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Snapshot } from '../../../formats/telemetry.js';
import { summarise } from '../../status/summarise.js';
import type { View } from '../view.js';
import { Mark, type Tone } from './parts.js';

function toneOf({ enforce, permission, escalation, reasons, state, gate }: Snapshot): Tone {
  if (escalation) return 'bad';
  if (!enforce || permission === 'slow' || permission === 'hold') return 'warn';
  if (permission === 'drive') return 'good';
  if (gate.mode === 'manual') return 'warn';
  const isComingUp = state === 'STARTING' || state === 'ACTIVATING';
  return isComingUp || reasons[0]?.source === 'release' ? 'busy' : 'bad';
}

/** A green ACTIVE above a robot that stands would mislead. */
function titleOf({ enforce, state, permission, gate }: Snapshot): { word: string; note: string } {
  if (!enforce) return { word: 'UNPROTECTED', note: `would be ${state}` };
  const limited = gate.barred.length > 0 ? 'RESTRICTED' : 'SLOWED';
  if (permission === 'slow') return { word: limited, note: `${state}, gate: limited` };
  if (permission === 'hold') return { word: 'HOLDING', note: `${state}, gate: ${gate.mode}` };
  return { word: state, note: `gate: ${gate.mode}` };
}

/** The answer, readable from across the room. */
export function Headline({ view: { link }, source }: { view: View; source: string }): JSX.Element {
  const snapshot = link.type === 'live' ? link.snapshot : undefined;
  const { word, note } = snapshot ? titleOf(snapshot) : { word: 'NO DATA', note: '' };
  const tone = snapshot ? toneOf(snapshot) : 'lost';
  // The other causes are in the list of rules, and would make the box jump.
  const words = snapshot && summarise(snapshot);
  useEffect(() => {
    document.title = `${word} · Safety controller`;
  }, [word]);

  return (
    <header id="headline" class={tone}>
      <Mark tone={tone} />
      <div class="state">
        <h1 aria-live="polite">{word}</h1>
        <p>{note}</p>
      </div>
      <div class="words">
        <p class="why">{link.type === 'live' ? words?.why : link.why}</p>
        <p class="release">{words?.so}</p>
        <p class="release">{words && [...words.exceptions, words.release].join(' ')}</p>
        {words &&
          [...words.reported, ...words.warnings].map((warning) => (
            <p key={warning} class="warning">
              {warning}
            </p>
          ))}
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
