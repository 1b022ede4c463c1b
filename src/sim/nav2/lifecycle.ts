import type { LifecycleLabel } from '../../ros/messages.js';

// Written apart from the controller's own tables, so that a wrong number there shows in a test.

export const STATE_IDS = {
  unconfigured: 1,
  inactive: 2,
  active: 3,
  finalized: 4,
  configuring: 10,
  cleaningup: 11,
  shuttingdown: 12,
  activating: 13,
  deactivating: 14,
};

export type State = keyof typeof STATE_IDS;

export const TRANSITIONS = {
  configure: { id: 1, from: 'unconfigured', during: 'configuring', to: 'inactive' },
  cleanup: { id: 2, from: 'inactive', during: 'cleaningup', to: 'unconfigured' },
  activate: { id: 3, from: 'inactive', during: 'activating', to: 'active' },
  deactivate: { id: 4, from: 'active', during: 'deactivating', to: 'inactive' },
  shutdown: { id: 5, from: 'unconfigured', during: 'shuttingdown', to: 'finalized' },
} as const satisfies Record<string, { id: number; from: State; during: State; to: State }>;

export type Transition = keyof typeof TRANSITIONS;

/** A label wins over the id. */
export const transitionOf = ({ id, label }: LifecycleLabel): Transition | undefined =>
  (Object.keys(TRANSITIONS) as Transition[]).find((name) =>
    label ? name === label : TRANSITIONS[name].id === id,
  );

/** The commands of nav2_msgs/srv/ManageLifecycleNodes, in order. */
export const MANAGER_COMMANDS = [
  'STARTUP',
  'PAUSE',
  'RESUME',
  'RESET',
  'SHUTDOWN',
  'CONFIGURE',
  'CLEANUP',
] as const;

export type ManagerCommand = (typeof MANAGER_COMMANDS)[number];
