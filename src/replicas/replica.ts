import type { ControllerParameters } from '../config/controllerSchema.js';
import { frozenFor, type Decision, type Interlock } from '../interlock/interlock.js';
import type { Memory } from '../interlock/memory.js';
import { OWN_RULES } from '../interlock/policy.js';
import type { Release } from '../interlock/requests.js';
import { faultOf, type Fault, type Finding, type Rule } from '../interlock/rule.js';
import { verdictOn } from '../interlock/verdict.js';
import type { Beat, Identity, RulesInForce } from './beat.js';
import {
  createElection,
  lacksRulesInForce,
  outranks,
  type Election,
  type Peer,
  type Role,
} from './election.js';
import { createHandover, type Store } from './handover.js';

/** A leader that has made way in motion says so for this long, since its rival may never have heard it lead. */
const WAS_DRIVING_MS = 1000;

/** By then a standby has passed on, and ceased to serve, all that it had as the leader. */
const SETTLED_MS = 2500;

export interface ReplicaDecision extends Decision {
  isLeading: boolean;
  /** What the last leader has left behind is unknown, so Nav2 must be stopped. */
  isTakeover: boolean;
  /** It does not lead, and the leader may be behind a bad link. */
  mustCancel: boolean;
}

export interface Replica {
  election: Election;
  /** Call it first in every callback. Returns whether this replica leads. */
  wake(now: number): boolean;
  /** No beat stands for a message that could not be read. */
  hearPeer(beat: Beat | undefined, now: number): void;
  /** Has the interlock decide, unless this replica only stands by. `isIdle`: a change of leader would interrupt nothing. */
  decide(isIdle: boolean, now: number): ReplicaDecision;
  /** Whether `decide` would come to the same as last time, until then, and all is well. */
  confirm(until: number, now: number): boolean;
  /** False for a standby that is not about to lead. It listens only for events. */
  isWatching(): boolean;
  /** A standby with nothing to do while its leader's beat goes on. */
  isOnlyWaiting(): boolean;
  /** Whether each input that can stop the robot was heard, or has had one age limit to be. */
  hasHeardInputs(): boolean;
  /** Whether it is a standby that has missed the leader's beat. */
  sendsZero(): boolean;
  beat(now: number): Beat;
  /** What this replica should have on its disk. Nothing, where the leader writes the same file. */
  toStore(now: number): Memory | undefined;
  /** The last word of the leader that this one took over from. */
  predecessor(): Peer | undefined;
  hasOtherRules(peer: Peer): boolean;
  /** Why it must not serve a release now, if so. */
  whyNoRelease(): string | undefined;
  noteReleased(release: Release): void;
  /** Whether whoever leads has that latch. Nothing while that is still open. */
  isInForce(latchSource: string): boolean | undefined;
  /** Closes the gate for good. Returns whether this replica was the one in charge of the robot. */
  leave(now: number): boolean;
}

export interface ReplicaParts {
  parameters: ControllerParameters;
  self: Identity;
  expectsPeers: boolean;
  /** The fingerprint of its table. */
  rules: string;
  interlock: Interlock;
  store: Store;
  wallTime: () => number;
}

const NOTHING_DECIDED: Decision = {
  verdict: verdictOn([]),
  muted: new Map(),
  permission: 'denied',
  isNewStop: false,
  changesAt: Infinity,
};

const interruption = (text: string): Finding => ({ kind: 'interruption', text });
const mayDrive = ({ isEngaged, gate }: Beat): boolean => isEngaged === true || gate !== 'closed';

/** One controller among several. Only the leader decides; a standby keeps its word, and sends zero when it ceases. */
export function createReplica(parts: ReplicaParts, start: number): Replica {
  const { parameters, rules, interlock, store } = parts;
  const self = { ...parts.self, rules, inForce: { rules, node: parts.self.node } as RulesInForce };
  const { gate, latches } = interlock;
  const election = createElection(self, parameters, parts.expectsPeers, start);
  const handover = createHandover(interlock, store, parts.wallTime, start);
  /** The role that has been acted on. */
  let role: Role = 'listening';
  let freeze: { since: number; finding: Finding; wasEngaged: boolean } | undefined;
  let predecessor: Peer | undefined;
  let released: Release[] = [];
  let wasDrivingUntil = -Infinity;
  let remembered: { memory?: Memory; since: number } = { since: start };
  let sendsZero = false;
  let unconfirmedSince: number | undefined;
  let notInChargeSince = start;
  let watchingSince = start;
  let hasHeardInputs = false;
  let isLeaving = false;
  let hasSettled = false;

  const isLeading = (): boolean => election.role() === 'leading';
  const isUnheard = (now: number): boolean =>
    role === 'standby' && now - (unconfirmedSince ?? now) >= parameters.peer_timeout * 1000;
  const hasOtherRules = (peer: Peer): boolean => peer.rules !== rules;

  function whyRulesAreLost(): string | undefined {
    if (!lacksRulesInForce(self)) return undefined;
    const how =
      predecessor && predecessor.term === undefined ? 'is of another release' : 'has other rules';
    return `${self.node} ${how} than ${self.inForce.node}, whose rules are in force`;
  }

  function isWatching(): boolean {
    const leader = election.leader();
    return election.role() !== 'standby' || !leader || outranks(self, leader);
  }

  function wake(now: number): boolean {
    const wasEngaged = interlock.isEngaged();
    const stall = interlock.wake(now);
    if (stall > 0) election.noteStall(stall, now);
    if (stall > 0 && election.role() === 'doubting') {
      const finding = frozenFor(stall, parameters.stall_timeout * 1000, now);
      freeze ??= { since: now - stall, finding, wasEngaged };
    }
    return isLeading();
  }

  function takeCharge(now: number): Pick<ReplicaDecision, 'isNewStop' | 'isTakeover'> {
    const [before, frozen] = [election.takePredecessor(), freeze];
    // What was sent just before its last beat may not have reached it.
    const heardSince = before ? before.heardAt - parameters.peer_timeout * 1000 : notInChargeSince;
    gate.stop(now);
    handover.takeCharge(before, frozen?.since ?? heardSince, now);
    freeze = undefined;
    if (frozen) {
      interlock.interrupt(OWN_RULES.frozen, frozen.finding, now);
      return { isTakeover: true, isNewStop: frozen.wasEngaged };
    }

    released = [];
    predecessor = before;
    if (!before || before.hasYielded) return { isTakeover: false, isNewStop: false };
    const text = `${self.node} took over from ${before.node}`;
    interlock.interrupt(OWN_RULES.replica, interruption(text), now);
    // One that has exited, or had stopped the robot before, has recorded that stop itself.
    return { isTakeover: true, isNewStop: before.role !== 'leaving' && mayDrive(before) };
  }

  /** Returns the stop to record, if the robot was ours to drive until now. */
  function standDown(now: number): Fault[] {
    const successor = election.leader();
    const frozenSince =
      freeze?.since ?? (role === 'leading' ? interlock.backlogSince(now) : undefined);
    const wasDriving = interlock.isEngaged() && successor && frozenSince === undefined;
    if (gate.mode() !== 'closed') gate.stop(now);
    handover.standDown(successor, frozenSince, now);
    freeze = predecessor = undefined;
    if (role !== 'listening') [watchingSince, notInChargeSince, hasHeardInputs] = [now, now, false];
    unconfirmedSince = undefined;
    if (!wasDriving) return [];
    wasDrivingUntil = now + WAS_DRIVING_MS;
    return [
      faultOf(OWN_RULES.replica, interruption(`${successor.node} has been leading too`), now),
    ];
  }

  /** What the leader holds against moving because of the others. */
  function faultsAmongReplicas(now: number): Fault[] {
    const faults: Fault[] = [];
    const add = (rule: Rule, kind: string, text: string): void =>
      void faults.push(faultOf(rule, { kind, text }, now));
    const lost = whyRulesAreLost();
    if (lost) add(OWN_RULES.otherRules, 'other_rules', lost);
    for (const peer of election.peers()) {
      const { node } = peer;
      if (peer.term === undefined)
        add(OWN_RULES.otherRelease, 'other_release', `${node} is of an earlier release`);
      if (peer.role === 'leading' && mayDrive(peer))
        add(OWN_RULES.replica, 'rival', `${node} is leading too`);
      if (peer.wasDriving) add(OWN_RULES.replica, 'handover', `${node} has been leading too`);
      if (peer.sendsZero)
        add(
          OWN_RULES.leaderSilent,
          'silent',
          `${node} missed the beat of ${self.node}, and sent zero`,
        );
    }
    return faults;
  }

  /** Whether the successor has had time to hear all that we remember. It knows only what our beat has said. */
  function hasBeenHeard(now: number): boolean {
    const memory = role === 'leading' ? interlock.memory.read(now) : undefined;
    if (memory !== remembered.memory) remembered = { memory, since: now };
    return now - remembered.since >= parameters.peer_timeout * 1000;
  }

  function standBy(now: number): void {
    const leader = election.leader();
    if (leader) {
      handover.follow(leader, now);
      self.inForce = leader.inForce ?? { rules: leader.rules, node: leader.node };
    }
    // A leader that does not hear us must not drive against a stop that we have confirmed.
    unconfirmedSince =
      leader && latches.state().held.length > 0 ? (unconfirmedSince ?? now) : undefined;
    const mustSendZero = election.isLeaderSilent(now) || isUnheard(now);
    if (mustSendZero && (!sendsZero || isUnheard(now))) gate.stop(now);
    if (!mustSendZero) gate.hush();
    sendsZero = mustSendZero;
  }

  function decide(isIdle: boolean, now: number): ReplicaDecision {
    wake(now);
    election.elect(now, isIdle && hasBeenHeard(now));
    const next = election.role();
    const change = next === 'leading' && role !== next ? takeCharge(now) : undefined;
    const lastStop = next === 'standby' && role !== next ? standDown(now) : [];
    role = next;
    if (role === 'standby') standBy(now);
    else sendsZero = false;
    hasSettled = role === 'standby' && now - notInChargeSince >= SETTLED_MS;

    const isInCharge = role === 'leading';
    if (!isWatching()) watchingSince = now;
    hasHeardInputs =
      isWatching() && (hasHeardInputs || interlock.hasHeardInputs(watchingSince, now));
    const reported = isInCharge ? faultsAmongReplicas(now) : lastStop;
    const mustLook = isWatching() || lastStop.length > 0 || interlock.isInCharge();
    const decision = mustLook ? interlock.decide({ isInCharge, reported }, now) : NOTHING_DECIDED;
    return {
      ...decision,
      mustCancel: lastStop.length > 0 || isUnheard(now),
      isTakeover: false,
      isNewStop: isInCharge ? decision.isNewStop : lastStop.length > 0,
      ...change,
      isLeading: isInCharge,
      changesAt: Math.min(decision.changesAt, election.changesAt(now)),
    };
  }

  const isOnlyWaiting = (): boolean =>
    hasSettled && !isWatching() && !sendsZero && unconfirmedSince === undefined;

  function confirm(until: number, now: number): boolean {
    wake(now);
    if (interlock.backlogSince(now) !== undefined || election.changesAt(now) <= until) return false;
    return role === 'leading' ? interlock.confirm(until, now) : isOnlyWaiting();
  }

  return {
    election,
    wake,
    decide,
    confirm,
    isWatching,
    isOnlyWaiting,
    hasOtherRules,
    predecessor: () => predecessor,
    sendsZero: () => sendsZero,
    hasHeardInputs: () => hasHeardInputs,
    noteReleased: (release) => void (released.includes(release) || released.push(release)),

    hearPeer(beat, now) {
      const isInCharge = wake(now);
      if (beat) election.hear(beat, now);
      if (!isInCharge) return;
      if (!beat) {
        const text = 'a message from another replica is unreadable';
        return interlock.interrupt(OWN_RULES.replica, interruption(text), now);
      }
      if (beat.role === 'standby' || beat.role === 'leaving') handover.accept(beat.latches, now);
    },

    beat(now) {
      const isOwn = role === 'leading' || role === 'doubting';
      const said = role === 'doubting' ? 'leading' : role;
      return {
        ...self,
        role: isLeaving ? 'leaving' : said,
        term: election.term(),
        gate: gate.mode(),
        isEngaged: interlock.isEngaged(),
        latches: isOwn ? interlock.memory.read(now) : handover.passedOn(),
        hasLeader: role === 'standby' && election.leader() !== undefined,
        latchFile: store.id,
        released,
        isReady: role === 'standby' && hasHeardInputs && interlock.backlogSince(now) === undefined,
        sendsZero,
        hasYielded: election.hasYielded(),
        wasDriving: now < wasDrivingUntil,
      };
    },

    toStore(now) {
      if (role === 'leading') return interlock.memory.read(now);
      const leader = election.leader();
      const isMirror = role === 'standby' && leader && leader.latchFile !== store.id;
      return isMirror && latches.state().held.length === 0 ? leader.latches : undefined;
    },

    whyNoRelease() {
      if (!isLeading()) return 'this controller has been frozen, and may have been replaced';
      return whyRulesAreLost();
    },

    isInForce(source) {
      if (role === 'leading') return latches.has(source);
      const leaders = role === 'standby' ? election.leader()?.latches.held : undefined;
      return latches.has(source) ? undefined : leaders?.some((latch) => latch.source === source);
    },

    leave(now) {
      isLeaving = true;
      interlock.seal();
      const isInCharge = isLeading() || election.peers().length === 0;
      if (isInCharge) gate.stop(now);
      return isInCharge;
    },
  };
}
