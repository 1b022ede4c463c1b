const LABELS = {
  1: 'unconfigured',
  2: 'inactive',
  3: 'active',
  4: 'finalized',
  10: 'configuring',
  11: 'cleaningup',
  12: 'shuttingdown',
  13: 'activating',
  14: 'deactivating',
  15: 'errorprocessing',
} as const;

/** A lifecycle state. `unknown`: the server is in the graph, but has not told us. */
export type ServerState = (typeof LABELS)[keyof typeof LABELS] | 'absent' | 'unknown';

export const stateOfId = (id: number): ServerState =>
  LABELS[id as keyof typeof LABELS] ?? 'unknown';

/** Whether it is between two of the four states that a server rests in. */
export const isTransitional = (state: ServerState): boolean =>
  !['unconfigured', 'inactive', 'active', 'finalized', 'absent', 'unknown'].includes(state);
