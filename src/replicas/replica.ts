import type { ControllerParameters } from '../config/controllerSchema.js';
import type { Nav2Activity } from '../interlock/holdLimits.js';
import type { Input } from '../interlock/input.js';
import type { Decision, Interlock } from '../interlock/interlock.js';
import type { Latches } from '../interlock/latches.js';
import { OWN_RULES } from '../interlock/policy.js';
import { shutsGate, type Fault } from '../interlock/rule.js';
import type { Table } from '../interlock/table.js';
import { fingerprintOfRules } from '../controller/ruleParameters.js';
import type { Beat } from './beat.js';
import { createElection, type Election, type Identity, type Peer } from './election.js';

/** For this long a new replica allows for inputs, or a Nav2, that it has yet to discover. */
const DISCOVERY_MS = 8000;

export interface ReplicaDecision extends Omit<Decision, 'found'> {
  isLeading: boolean;
  isTakeover: boolean;
  /** This standby has just stopped the robot: over its leader's head, or as it stepped down. */
  mustCancel: boolean;
}

/** How things stand beyond the rules. */
export interface Circumstances {
  nav2: Nav2Activity;
  /** It has found Nav2 and heard the inputs. */
  isSurveyed: boolean;
  /** A change of leader would interrupt nothing. */
  isIdle: boolean;
}

export interface Replica {
  election: Election;
  /** Call it first in every callback. */
  wake(now: number): void;
  /** No beat stands for a message that could not be read. */
  hearPeer(beat: Beat | undefined, now: number): void;
  /** Has the interlock decide, as the leader or as a standby. */
  decide(circumstances: Circumstances, now: number): ReplicaDecision;
  beat(): Beat;
  hasOtherRules(peer: Peer): boolean;
  /** Closes the gate for good. Returns whether this replica was the one in charge of the robot. */
  leave(now: number): boolean;
}

export interface ReplicaParts {
  parameters: ControllerParameters;
  self: Identity;
  expectsPeers: boolean;
  interlock: Interlock;
  table: Table;
  latches: Latches;
  inputs: readonly Input[];
}

/** One controller among several: who has the base, and what a standby does when the leader will not stop. */
export function createReplica(parts: ReplicaParts, start: number): Replica {
  const { parameters, self, interlock, table, latches } = parts;
  const { gate } = interlock;
  const election = createElection(self, parameters, parts.expectsPeers, start);
  const rules = fingerprintOfRules(parameters);
  const inputNames = new Set(parts.inputs.map(({ rule }) => rule.name));
  let vetoes: Fault[] = [];
  let overruled = { zero: false, cancel: false };
  let isReady = false;
  let isLeaving = false;

  const isLeading = (): boolean => election.role() === 'leading';

  function wake(now: number): void {
    const stall = interlock.wake(now);
    if (stall > 0) election.excuse(stall);
  }

  function isSureOf({ kind }: Fault, now: number): boolean {
    if (kind === 'unheard') return now - start >= DISCOVERY_MS;
    return kind !== 'stale' || !interlock.isBacklog(now);
  }

  /** What to do because the leader, by its own last word, lets through what we would not. */
  function overruling(now: number): typeof overruled {
    const leader = isLeading() ? undefined : election.leader();
    if (!leader) return { zero: false, cancel: false };
    const mayRamp = parameters.stop_deceleration > 0 && !election.isLeaderSilent(now);
    const shutting = vetoes.filter(shutsGate);
    const urgent = shutting.filter(({ allowsRamp }) => !(allowsRamp && mayRamp));
    const isDriving = leader.gate === 'autonomous' || leader.gate === 'braking';
    const isDrivenAgainstUs =
      leader.gate === 'manual' && shutting.some(({ allowsManual }) => !allowsManual);
    return {
      zero: isDrivenAgainstUs || (isDriving && urgent.length > 0),
      cancel:
        (isDriving || leader.isEngaged === true) &&
        urgent.some(({ reaction }) => reaction === 'stop'),
    };
  }

  function decide(circumstances: Circumstances, now: number): ReplicaDecision {
    const wasLeading = isLeading();
    const wasEngaged = interlock.isEngaged();
    wake(now);
    const predecessor = election.elect(now, circumstances.isIdle);
    const isTakeover = predecessor !== undefined;
    if (isTakeover)
      table.interrupt(OWN_RULES.replica, `${self.node} took over from ${predecessor}`, now);
    if (isTakeover || isLeading() !== wasLeading) gate.stop(now);
    const surroundings = {
      isInCharge: isLeading(),
      reported: election.faults(now),
      nav2: circumstances.nav2,
    };
    const decision = interlock.decide(surroundings, now);

    const ofInputs = decision.found.filter(
      ({ source, reaction }) => inputNames.has(source) && reaction !== 'report',
    );
    const certain = ofInputs.filter((fault) => isSureOf(fault, now));
    vetoes = [...certain, ...election.vetoes(now)];
    isReady =
      certain.length === ofInputs.length &&
      (circumstances.isSurveyed || now - start >= DISCOVERY_MS);

    const before = overruled;
    overruled = overruling(now);
    if (overruled.zero && !before.zero) gate.stop(now);
    else if (!isLeading() && !overruled.zero) gate.hush();
    // A real fault ends the patience with a leader that is pausing.
    const takesOverNow = overruled.cancel && election.isLeaderSilent(now);
    if (takesOverNow) election.dropLeader();

    const hasSteppedDown = wasEngaged && !isLeading() && !election.hasYielded();
    return {
      verdict: decision.verdict,
      permission: decision.permission,
      changesAt: takesOverNow ? now : Math.min(decision.changesAt, election.changesAt(now)),
      isLeading: isLeading(),
      isNewStop: isLeading() && (isTakeover || decision.isNewStop),
      isTakeover,
      mustCancel: hasSteppedDown || (overruled.cancel && !before.cancel),
    };
  }

  return {
    election,
    wake,
    decide,
    hasOtherRules: (peer) => peer.rules !== undefined && peer.rules !== rules,

    hearPeer(beat, now) {
      wake(now);
      if (!beat)
        return table.interrupt(
          OWN_RULES.replica,
          'a message from another replica is unreadable',
          now,
        );
      election.hear(beat, now);
      latches.merge(beat.latches);
    },

    beat: () => ({
      instance: self.instance,
      node: self.node,
      priority: self.priority,
      role: isLeaving ? 'leaving' : election.role(),
      gate: gate.mode(),
      vetoes,
      latches: latches.state(),
      isEngaged: interlock.isEngaged(),
      isReady: isReady && election.role() === 'standby',
      hasYielded: election.hasYielded(),
      isAtEase: vetoes.length === 0 && election.isOutranked(),
      rules,
    }),

    leave(now) {
      isLeaving = true;
      interlock.seal();
      const isInCharge = isLeading() || election.peers().length === 0;
      if (isInCharge) gate.stop(now);
      return isInCharge;
    },
  };
}
