import type { Nav2 } from '../../nav2/nav2.js';
import type { Identity } from '../replicas/election.js';
import type { Replica } from '../replicas/replica.js';
import type { Explained } from './report.js';
import { escalationOf, permissionOf } from '../situation.js';
import type { ControllerEvent, GateReport, Snapshot, StopReport } from '../../formats/telemetry.js';

export interface SnapshotSources {
  self: Identity;
  enforce: boolean;
  inputs: Snapshot['inputs'];
  gate: Omit<GateReport, 'mode' | 'limit'>;
  counts: Snapshot['counts'];
  nav2: Nav2;
  replica: Replica;
  events: ControllerEvent[];
  stops: StopReport[];
}

/** Everything that an observer may want to know, as plain data. */
export function takeSnapshot(
  { situation, reasons }: Explained,
  sources: SnapshotSources,
  now: number,
): Snapshot {
  const { self, nav2, replica } = sources;
  const finite = (speed: number): number | null => (speed < Infinity ? speed : null);
  return {
    version: 1,
    time: Date.now(),
    node: self.node,
    instance: self.instance,
    enforce: sources.enforce,
    state: situation.state,
    path: situation.path,
    safeToNavigate: situation.gate === 'autonomous',
    permission: permissionOf(situation),
    reasons: reasons.map(({ source, text, remedy }) => ({ source, text, remedy })),
    cautions: situation.faults.flatMap(({ source, text, remedy, reaction }) =>
      reaction === 'slow' || reaction === 'report' ? [{ source, text, remedy, reaction }] : [],
    ),
    escalation: escalationOf(situation),
    inputs: sources.inputs,
    gate: {
      mode: situation.gate,
      ...sources.gate,
      limit: { linear: finite(situation.limit.linear), angular: finite(situation.limit.angular) },
    },
    nav2: {
      mode: nav2.stack.mode(),
      manager: nav2.stack.manager()?.name ?? null,
      servers: nav2.stack.servers().map((server) => ({
        name: server.name,
        state: server.state(),
        answering: server.isAnswering(),
      })),
      goals: nav2.actions
        .filter((action) => action.liveGoals() > 0)
        .map((action) => ({ action: action.name, count: action.liveGoals() })),
    },
    replicas: [
      {
        node: self.node,
        priority: self.priority,
        leading: situation.isLeading,
        age: 0,
        hasOtherRules: false,
      },
      ...replica.election.peers().map((peer) => ({
        node: peer.node,
        priority: peer.priority,
        leading: peer.role === 'leading',
        age: Math.max(0, now - peer.heardAt),
        hasOtherRules: replica.hasOtherRules(peer),
      })),
    ],
    counts: { ...sources.counts },
    events: sources.events,
    stops: sources.stops,
  };
}
