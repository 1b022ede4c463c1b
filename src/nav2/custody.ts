import type { ServerState } from './serverState.js';

/**
 * Who has the last word on whether Nav2 is up. We bring it up only from `paused` and `failed`.
 *
 * - `unstarted`: it has not been seen up since it was launched.
 * - `running`: it is up, or is going down and we do not know yet by whose hand.
 * - `paused`: we put it down, in good order.
 * - `failed`: it broke, we had to go round its manager, or `reset` has handed it to us.
 * - `operator`: somebody else paused or reset it through its manager.
 * - `shutdown`: its manager has shut it down, and would crash on any further command.
 */
export type Custody = (typeof CUSTODIES)[number];

const CUSTODIES = ['unstarted', 'running', 'failed', 'operator', 'paused', 'shutdown'] as const;

export const isOurs = (custody: Custody): boolean => custody === 'paused' || custody === 'failed';

/** Nav2 when it is not up and its manager has nothing to do, and what was seen since the last look. */
export interface Evidence {
  states: ServerState[];
  /** A server is missing, silent or respawned. */
  hasCasualty: boolean;
  /** Every server is a new process. */
  isRelaunched: boolean;
  hasFailedTransition: boolean;
  /** Servers were cleaned up while the manager was not checking bonds, so not for a broken one. */
  wasResetOnRequest: boolean;
  manager: {
    isActive: boolean;
    autostarts: boolean;
    /** True in `direct` mode, where it still takes Nav2 for active after a stop of ours. */
    missesOurStops: boolean;
  };
}

/**
 * Says by whose hand Nav2 is down. A manager tells nobody who asked it for what, but it leaves all
 * servers in one state and knows that it did, while a failure leaves a culprit.
 */
export function judgeCustody(before: Custody, evidence: Evidence): Custody {
  const { states, hasCasualty, hasFailedTransition, manager } = evidence;
  if (states.includes('finalized')) return 'shutdown';
  // A new launch starts afresh, unless it wants to be up and is what we were waiting for.
  const isAfresh = evidence.isRelaunched && !(isOurs(before) && manager.autostarts);

  switch (isAfresh ? 'unstarted' : before) {
    case 'unstarted': {
      const isHalfway = new Set(states).size > 1;
      return isHalfway || hasFailedTransition || manager.isActive ? 'failed' : 'unstarted';
    }
    case 'running':
      return hasCasualty || hasFailedTransition || manager.isActive ? 'failed' : 'operator';
    case 'paused':
      if (manager.missesOurStops && !manager.isActive) return 'operator';
      if (evidence.wasResetOnRequest) return 'operator';
      if (hasCasualty || hasFailedTransition) return 'failed';
      return states.includes('unconfigured') ? 'operator' : 'paused';
    case 'failed':
      return evidence.wasResetOnRequest ? 'operator' : 'failed';
    case 'operator':
      // Then the operator has asked for it to come up.
      return hasFailedTransition ? 'failed' : 'operator';
    case 'shutdown':
      return 'shutdown';
  }
}

/** What is kept across a restart. It holds only while the servers are those that have these ids. */
export interface CustodyRecord {
  custody: Custody;
  servers: Record<string, string[]>;
}

/** These two check data from the network or from a file. */
export const isCustody = (data: unknown): data is Custody => CUSTODIES.includes(data as Custody);

export function isCustodyRecord(data: unknown): data is CustodyRecord {
  const { custody, servers } = (data ?? {}) as CustodyRecord;
  return (
    isCustody(custody) &&
    typeof servers === 'object' &&
    servers !== null &&
    Object.values(servers).every(Array.isArray)
  );
}
