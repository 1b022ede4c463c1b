import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Reason } from '../../../formats/telemetry.js';
import type { Replay, View } from '../view.js';
import { Dashboard, type DashboardProps } from './Dashboard.js';
import { fromTrigger, Mark } from './parts.js';

const STEP_MS = 50;
const SNAPSHOT_VALID_MS = 1000;

function viewAt({ snapshots, events, speeds, stop }: Replay, now: number): View {
  // The snapshot of an event is taken a moment after it, and is the one to show from the event on.
  const changedAt = events.findLast(({ time }) => time <= now)?.time ?? -Infinity;
  const before = snapshots.findLast(({ time }) => time <= now);
  const snapshot =
    before && before.time >= changedAt ? before : snapshots.find(({ time }) => time >= changedAt);
  const isValid = snapshot && Math.abs(now - snapshot.time) < SNAPSHOT_VALID_MS;
  const link: View['link'] = isValid
    ? { type: 'live', snapshot }
    : { type: 'lost', why: 'The file holds no state for this moment.' };
  // The root cause may have become known a moment after the stop.
  if (link.type === 'live' && now >= stop.time) {
    const explained = (reason: Reason): Reason => {
      const cause = stop.causes.find(({ source }) => source === reason.source);
      const isStopping = link.snapshot.state === 'DEACTIVATING';
      if (!cause || !isStopping || cause.chain.length <= reason.chain.length) return reason;
      return { ...cause, text: reason.text };
    };
    link.snapshot = { ...link.snapshot, reasons: link.snapshot.reasons.map(explained) };
  }
  return { now, link, events, speeds, stops: [stop], checks: [], guards: [] };
}

/** Opens at the stop. */
export function ReplayPage({
  replay,
  back,
  ...shared
}: Pick<DashboardProps, 'chart' | 'stately'> & {
  replay: Replay;
  back?: JSX.Element;
}): JSX.Element {
  const { events, speeds, stop, caveats, name } = replay;
  const ends = [events[0], speeds[0], stop, events.at(-1), speeds.at(-1)].flatMap(
    (each) => each?.time ?? [],
  );
  const [start, end] = [Math.min(...ends), Math.max(...ends)];
  const [now, seek] = useState(
    events.find(({ type, time }) => type === 'transition' && time >= stop.time)?.time ?? stop.time,
  );
  const [isPlaying, setPlaying] = useState(false);

  useEffect(() => {
    if (!isPlaying) return undefined;
    if (now >= end) return setPlaying(false);
    const timer = setTimeout(() => seek(Math.min(end, now + STEP_MS)), STEP_MS);
    return () => clearTimeout(timer);
  }, [isPlaying, now]);

  function togglePlay(): void {
    if (now >= end) seek(start);
    setPlaying(!isPlaying);
  }

  const jumpTo = (label: string, time: number | undefined): JSX.Element => (
    <button disabled={time === undefined} onClick={() => seek(time ?? now)}>
      {label}
    </button>
  );

  return (
    <Dashboard
      {...shared}
      view={viewAt(replay, now)}
      playback={{ start, end, trigger: stop.time, seek }}
    >
      <nav id="scrubber" class="panel" aria-label="Replay">
        <button class="play" onClick={togglePlay}>
          {isPlaying ? 'Pause' : 'Play'}
        </button>
        {jumpTo('Previous event', events.findLast(({ time }) => time < now)?.time)}
        {jumpTo('Next event', events.find(({ time }) => time > now)?.time)}
        <input
          type="range"
          aria-label="Milliseconds from the trigger"
          min={Math.floor((start - stop.time) / 10) * 10}
          max={Math.ceil((end - stop.time) / 10) * 10}
          step={10}
          value={now - stop.time}
          onInput={(event) => seek(stop.time + event.currentTarget.valueAsNumber)}
        />
        <output>{fromTrigger(now - stop.time)}</output>
        <p class="file">
          {name} {back}
        </p>
        {caveats.map((caveat) => (
          <p key={caveat} class="caveat">
            <Mark tone="warn" /> {caveat}
          </p>
        ))}
      </nav>
    </Dashboard>
  );
}
