import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Speed } from '../../../formats/telemetry.js';
import { PLOT_SPAN_MS, type View } from '../view.js';
import { createPlot, STREAMS } from './plot.js';
import type { Playback } from './playback.js';
import { Panel } from './parts.js';

const UNITS = [
  ['linear', 'm/s'],
  ['angular', 'rad/s'],
] as const;

/** The part of a replay in which the budgets are spent, from the trigger. */
const CLOSE_UP_MS = { start: -250, end: 1000 };

export function SpeedPlot({
  view,
  playback,
}: {
  view: View;
  playback: Playback | undefined;
}): JSX.Element {
  const { now, speeds, stops, link } = view;
  const holder = useRef<HTMLDivElement>(null);
  const draw = useRef<ReturnType<typeof createPlot> | undefined>(undefined);
  const [part, setPart] = useState<keyof Speed>('linear');
  const [isCloseUp, setCloseUp] = useState(false);

  useLayoutEffect(() => {
    if (!holder.current) return;
    draw.current ??= createPlot(holder.current);
    const {
      start,
      end,
      trigger: origin,
    } = playback ?? { start: now - PLOT_SPAN_MS, end: now, trigger: now };
    draw.current({
      rows: speeds,
      part,
      origin,
      start: isCloseUp ? origin + CLOSE_UP_MS.start : start,
      end: isCloseUp ? origin + CLOSE_UP_MS.end : end,
      stops: stops.map(({ time }) => time),
      playhead: playback && now,
    });
  });

  const current = link.type === 'live' ? speeds.findLast(({ time }) => time <= now) : undefined;
  const switches = UNITS.map(([each, unit]) => (
    <button key={each} aria-pressed={part === each} onClick={() => setPart(each)}>
      {each}, {unit}
    </button>
  ));
  return (
    <Panel
      title="Speed"
      aside={
        <>
          {playback && (
            <button aria-pressed={isCloseUp} onClick={() => setCloseUp(!isCloseUp)}>
              zoom
            </button>
          )}
          {switches}
        </>
      }
    >
      <div ref={holder} class="plot" />
      <ul class="legend">
        {STREAMS.map((stream) => (
          <li key={stream} class={stream}>
            {stream} <b>{current?.[stream]?.[part].toFixed(2) ?? '–'}</b>
          </li>
        ))}
        <li class="limit">
          limit <b>{current?.limit[part]?.toFixed(2) ?? '–'}</b>
        </li>
        <li class="slow">slow</li>
        <li class="hold">hold</li>
      </ul>
    </Panel>
  );
}
