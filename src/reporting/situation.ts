import type { Permission } from '../formats/telemetry.js';
import type { Direction } from '../interlock/direction.js';
import type { Role } from '../replicas/election.js';
import type { GateMode } from '../interlock/gate.js';
import type { Fault } from '../interlock/rule.js';
import type { SpeedLimit } from '../interlock/velocity.js';
import type { ReplicaDecision } from '../replicas/replica.js';

/** Where things stand after one decision and the statechart's answer to it. */
export interface Situation extends Pick<
  ReplicaDecision,
  'permission' | 'isLeading' | 'isNewStop' | 'muted'
> {
  faults: Fault[];
  barred: readonly Direction[];
  role: Role;
  now: number;
  /** When the gate had acted. */
  decidedAt: number;
  state: string;
  path: string;
  gate: GateMode;
  limit: SpeedLimit;
  failedActivations: number;
  /** Whether this replica is the one to publish the state. */
  speaks: boolean;
}

/** A reason, with a `kind` that does not change as an age in its text does. */
export type KeyedReason = Pick<Fault, 'source' | 'kind' | 'text' | 'remedy'>;

export const keyOf = ({ source, kind }: KeyedReason): string => `${source}: ${kind}`;

/** The word on `~/permission`. */
export function permissionOf({ state, path, gate, faults }: Situation): Permission {
  if (state !== 'ACTIVE') return 'stop';
  if (gate !== 'autonomous' || faults.some(({ reaction }) => reaction === 'hold')) return 'hold';
  return path === 'ACTIVE.slowed' ? 'slow' : 'drive';
}

/** Why a stop has failed, or nothing. */
export function escalationOf({ faults }: Situation): string | null {
  const failures = faults.filter(({ kind }) => kind === 'escalation');
  return failures.length > 0 ? failures.map(({ text }) => text).join('; ') : null;
}
