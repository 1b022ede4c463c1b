import type { Input } from '../../interlock/input.js';
import type { Nav2 } from '../../nav2/nav2.js';
import type { Identity, Replicas } from '../replicas/replicas.js';
import type { Explained } from './report.js';
import { escalationOf } from '../situation.js';
import type { ControllerEvent, GateReport, Snapshot, StopReport } from '../../formats/telemetry.js';

export interface SnapshotSources {
  self: Identity;
  inputs: readonly { input: Input; topic: string }[];
  gate: Omit<GateReport, 'mode'>;
  nav2: Nav2;
  replicas: Replicas;
  events: ControllerEvent[];
  stops: StopReport[];
}

/** Everything that an observer may want to know, as plain data. */
export function takeSnapshot(
  { situation, reasons }: Explained,
  sources: SnapshotSources,
  now: number,
): Snapshot {
  const { self, nav2, replicas } = sources;
  return {
    version: 1,
    time: Date.now(),
    node: self.node,
    instance: self.instance,
    state: situation.state,
    path: situation.path,
    safeToNavigate: situation.gate === 'autonomous',
    reasons: reasons.map(({ source, text, remedy }) => ({ source, text, remedy })),
    escalation: escalationOf(situation),
    inputs: sources.inputs.map(({ input, topic }) => {
      const { name, required, ageLimit } = input.rule;
      const { condition, value, age } = input.read(now);
      const shown = typeof value === 'string' ? value.slice(0, 200) : value;
      return {
        name,
        topic,
        condition: required ? condition : 'ignored',
        value: shown,
        age,
        limit: ageLimit(),
      };
    }),
    gate: { mode: situation.gate, ...sources.gate },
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
      { node: self.node, priority: self.priority, leading: situation.isLeading, age: 0 },
      ...replicas.peers().map(({ node, priority, role, heardAt }) => ({
        node,
        priority,
        leading: role === 'leading',
        age: Math.max(0, now - heardAt),
      })),
    ],
    events: sources.events,
    stops: sources.stops,
  };
}
