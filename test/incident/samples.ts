import { join } from 'node:path';
import type { Tally } from '../../src/formats/tally.js';
import type { Snapshot, StopReport } from '../../src/formats/telemetry.js';

/**
 * Recorded from the real controller, driving at 0.5 m/s. Version 1: safety/heartbeat false, then robot_state
 * paused. Version 2: a slow and a hold by rules on a Range, then a dead lidar behind the monitor and robot-state.
 */
export const fixture = (version: number) =>
  join(import.meta.dirname, 'fixtures', `v${version}.mcap`);

export const reason = (source: string) => ({
  source,
  text: `${source} is false`,
  remedy: `${source} to be true`,
  code: `${source}:bad_value`,
  chain: [],
  alongside: [],
});

export const stopReport = (id: number, time: number, source = 'safety_heartbeat'): StopReport => ({
  id,
  time,
  causes: [reason(source)],
  budgets: {
    zero: { took: 1, limit: 50 },
    state: { took: 2, limit: 100 },
    cancel: { took: null, limit: 200 },
    rest: { took: null, limit: 500 },
    recovery: { took: null, limit: 15_000 },
  },
  ramped: false,
  confirmed: null,
});

export const snapshot = (changes: Partial<Snapshot> = {}): Snapshot => ({
  version: 1,
  time: Date.now(),
  node: '/safety_controller',
  instance: 'first',
  state: 'INACTIVE',
  path: 'INACTIVE.waiting',
  safeToNavigate: false,
  enforce: true,
  permission: 'stop',
  cautions: [],
  refusal: null,
  escalateService: null,
  incidentFolder: '',
  counts: { slow: 0, hold: 0, stop: 0 },
  reasons: [],
  escalation: null,
  inputs: [],
  gate: {
    mode: 'closed',
    inTopic: '/cmd_vel',
    outTopic: '/cmd_vel_filtered',
    commanded: null,
    gated: null,
    measured: null,
    limit: { linear: null, angular: null },
    barred: [],
  },
  nav2: { mode: 'direct', manager: null, servers: [], goals: [] },
  replicas: [],
  events: [],
  stops: [],
  ...changes,
});

export const tally = (time: number, code: string, changes: Partial<Tally> = {}): Tally => ({
  robot: '/',
  enforce: true,
  reaction: 'stop',
  code,
  text: `because of ${code}`,
  count: 1,
  first: time,
  last: time,
  lost: 1000,
  worst: null,
  ...changes,
});
