import type { ControllerEvent, GateReport, Snapshot, StopReport } from '../../formats/telemetry.js';
import type { ReplayResult } from '../replay/result.js';
import type { Link } from '../status/followTelemetry.js';
import type { DemoScene } from './demoScene.js';

/** How far back the live plot goes. */
export const PLOT_SPAN_MS = 30_000;

export interface SpeedRow extends Pick<GateReport, 'commanded' | 'gated' | 'measured' | 'limit'> {
  time: number;
  /** Left out where it is not known. */
  permission?: Snapshot['permission'];
}

/** A check of the monitor, or a guard. */
export interface Watched {
  name: string;
  level: 'ok' | 'warning' | 'error' | 'stale' | 'lost';
  message: string;
}

/** All that the page draws, live or replayed. Times are the controller's, in milliseconds since 1970. */
export interface View {
  now: number;
  link: Link;
  events: ControllerEvent[];
  stops: StopReport[];
  speeds: SpeedRow[];
  checks: Watched[];
  guards: Watched[];
  scene?: DemoScene;
}

/** One server-sent event: a view with only the new speeds, and without lists that are unchanged. */
export type Frame = Omit<View, 'events' | 'stops'> & Partial<Pick<View, 'events' | 'stops'>>;

/** A whole incident, from which the page makes the view of any moment. */
export interface Replay extends Pick<View, 'events' | 'speeds'> {
  name: string;
  caveats: string[];
  stop: StopReport;
  snapshots: Snapshot[];
}

/** What the page asks for first. */
export interface Session {
  replay: Replay | null;
  /** What the `replay` command found on a bag. */
  result: ReplayResult | null;
  /** Null unless the user opted in. */
  stately: { url: string; definition: object } | null;
}
