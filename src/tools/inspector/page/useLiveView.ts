import { useEffect, useState } from 'preact/hooks';
import { PLOT_SPAN_MS, type Frame, type View, type Watched } from '../view.js';

const SILENCE_MS = 1500;

const EMPTY: View = {
  now: Date.now(),
  link: { type: 'lost', why: 'Connecting to the inspector.' },
  events: [],
  stops: [],
  speeds: [],
  checks: [],
  guards: [],
};

function merge(view: View, frame: Frame): View {
  // Rows come again after a reconnection, and time can go back with a new leader.
  const firstNew = frame.speeds[0]?.time ?? Infinity;
  const kept = view.speeds.filter(({ time }) => time < firstNew && time > frame.now - PLOT_SPAN_MS);
  return { events: view.events, stops: view.stops, ...frame, speeds: [...kept, ...frame.speeds] };
}

function lose(view: View): View {
  const lost = (each: Watched): Watched => ({ ...each, level: 'lost', message: '' });
  return {
    ...view,
    link: { type: 'lost', why: "The inspector's server does not answer, so the state is unknown." },
    checks: view.checks.map(lost),
    guards: view.guards.map(lost),
    scene: undefined,
  };
}

/** Follows the server. Silence counts as loss, since a link can die without being closed. */
export function useLiveView(): View {
  const [view, setView] = useState(EMPTY);

  useEffect(() => {
    let source: EventSource | undefined;
    let watchdog: number | undefined;

    function expectFrame(withinMs: number): void {
      clearTimeout(watchdog);
      watchdog = window.setTimeout(() => {
        setView(lose);
        connect();
      }, withinMs);
    }

    function connect(): void {
      source?.close();
      source = new EventSource('frames');
      source.onmessage = ({ data }: MessageEvent<string>) => {
        expectFrame(SILENCE_MS);
        setView((before) => merge(before, JSON.parse(data) as Frame));
      };
      source.onerror = () => setView(lose);
      expectFrame(3 * SILENCE_MS);
    }

    connect();
    return () => {
      clearTimeout(watchdog);
      source?.close();
    };
  }, []);

  return view;
}
