import type { Nav2 } from '../nav2/nav2.js';
import type { Identity } from '../replicas/beat.js';
import type { Replica } from '../replicas/replica.js';
import type { Explained } from './report.js';
import { escalationOf, permissionOf } from './situation.js';
import type { GateReport, Snapshot } from '../formats/telemetry.js';
import type { Tracer } from './causes/tracer.js';
import { reportLimit } from './ruleReports.js';

export interface SnapshotSources {
  self: Identity;
  gate: Omit<GateReport, 'mode' | 'limit' | 'barred'>;
  nav2: Nav2;
  replica: Replica;
  tracer: Tracer;
  /** What goes in as it is. */
  ready: Pick<
    Snapshot,
    'enforce' | 'escalateService' | 'incidentFolder' | 'inputs' | 'counts' | 'events' | 'stops'
  >;
}

/** Everything that an observer may want to know, as plain data. */
export function takeSnapshot(
  { situation, reasons }: Explained,
  sources: SnapshotSources,
  now: number,
): Snapshot {
  const { self, nav2, replica, tracer } = sources;
  const permission = permissionOf(situation);
  return {
    version: 1,
    time: Date.now(),
    node: self.node,
    instance: self.instance,
    state: situation.state,
    path: situation.path,
    safeToNavigate: permission === 'drive' || permission === 'slow',
    permission,
    reasons: reasons.map(tracer.trace),
    cautions: situation.faults.flatMap((fault) => {
      const { reaction } = fault;
      return reaction === 'slow' || reaction === 'report'
        ? [{ ...tracer.trace(fault), reaction }]
        : [];
    }),
    refusal: tracer.refusal(now) ?? null,
    escalation: escalationOf(situation),
    gate: {
      mode: situation.gate,
      ...sources.gate,
      limit: reportLimit(situation.limit),
      barred: [...situation.barred],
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
    ...sources.ready,
  };
}
