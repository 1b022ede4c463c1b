import type { Tally } from '../../formats/tally.js';

/** An incident that is still on the disk. */
export interface IncidentEntry {
  name: string;
  time: string;
}

/** Everything of one reaction to one root cause. `first` and `last` are ISO times. */
export interface CauseTotal extends Omit<Tally, 'first' | 'last'> {
  first: string;
  last: string;
  /** Newest first. */
  incidents: IncidentEntry[];
}

/** What `history --json` prints. Durations are milliseconds. */
export interface History {
  folder: string;
  since: string | null;
  /** Stops, then holds, then slows, then reports, then changes to manual mode; the most frequent first. */
  causes: CauseTotal[];
  totals: Record<Tally['reaction'], { count: number; lost: number }>;
  /** Why the counts may be off, in words. */
  caveats: string[];
}
