import type { Fault } from '../interlock/fault.js';
import type { GateMode } from '../interlock/gate.js';
import type { Decision } from '../interlock/interlock.js';
import type { Verdict } from '../interlock/judge.js';

/** Where things stand after one decision and the statechart's answer to it. */
export interface Situation
  extends Pick<Verdict, 'faults' | 'permission'>, Pick<Decision, 'isLeading' | 'isNewStop'> {
  now: number;
  /** When the gate had acted. */
  decidedAt: number;
  state: string;
  path: string;
  gate: GateMode;
  failedActivations: number;
  /** Whether this replica is the one to publish the state. */
  speaks: boolean;
}

/** A reason, with a `kind` that does not change as an age in its text does. */
export type KeyedReason = Pick<Fault, 'source' | 'kind' | 'text' | 'remedy'>;

export const keyOf = ({ source, kind }: KeyedReason): string => `${source}: ${kind}`;

/** Why a stop has failed, or nothing. */
export function escalationOf({ faults }: Situation): string | null {
  const failures = faults.filter(({ kind }) => kind === 'escalation');
  return failures.length > 0 ? failures.map(({ text }) => text).join('; ') : null;
}
