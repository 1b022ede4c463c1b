import { randomUUID } from 'node:crypto';
import { createLatches, type Latches, type LatchState } from './latches.js';
import type { Input, Sample } from './input.js';
import { createStallDetector } from './stallDetector.js';
import { seconds, type Fault } from './fault.js';
import type { ControllerParameters } from '../config/controllerSchema.js';
import { createGate, type Gate, type GateOutput } from './gate.js';
import type { Command } from '../ros/twistCodec.js';
import { isZero } from './velocity.js';
import type { Beat } from '../controller/replicas/beat.js';
import { createJudge, type Judge, type Verdict } from './judge.js';
import { createReplicas, type Identity, type Replicas } from '../controller/replicas/replicas.js';

/** With a standby, a freeze this close to `peer_timeout` may have made it take over. */
const STALL_SHARE_OF_PEER_TIMEOUT = 0.8;
/** No verdict is used for longer than this. It is under what counts as a stall. */
const VERDICT_LIFETIME_MS = 75;
/** For this long a new replica allows for inputs, or a Nav2, that it has yet to discover. */
const DISCOVERY_MS = 8000;

/** The outcome of one look at everything. Any zero that it calls for has been sent. */
export interface Decision {
  verdict: Verdict;
  /** When it will change even if nothing more is heard. */
  changesAt: number;
  isLeading: boolean;
  /** Autonomous driving has just ended, or may have been left running by another replica. */
  isNewStop: boolean;
  isTakeover: boolean;
  /** This standby has just stopped the robot: over its leader's head, or as it stepped down. */
  hasStoppedAsStandby: boolean;
}

export interface Interlock {
  gate: Pick<Gate, 'mode' | 'advance'>;
  judge: Judge;
  latches: Latches;
  replicas: Replicas;
  /** Call `decide` next, unless the sample is good news. */
  hear(input: Input, sample: Sample, now: number): void;
  /** No beat stands for a message that could not be read. */
  hearPeer(beat: Beat | undefined, now: number): void;
  /** Judges everything, and closes the gate if that is called for. */
  decide(now: number): Decision;
  /** Whether the last decision is too old to pass a command on. */
  isOutdated(now: number): boolean;
  /** Opens the gate, unless the last decision forbids it. Only the statechart calls this. */
  open(): void;
  close(now: number): void;
  offer(source: 'autonomous' | 'manual', command: Command | undefined, now: number): void;
  beat(): Beat;
  /** Closes the gate for good. Returns whether this replica was the one in charge of the robot. */
  seal(now: number): boolean;
}

export interface InterlockOptions {
  parameters: ControllerParameters;
  self: Identity;
  expectsPeers: boolean;
  storedLatches: LatchState;
  output: GateOutput;
  /** Why Nav2 cannot be driven with, if so. */
  nav2Failure: () => string | undefined;
  isNav2Reachable: (now: number) => boolean;
  escalations: (now: number) => Fault[];
}

/** Everything between a fault and its zero: synchronous, with no ROS, no I/O and no statechart. */
export function createInterlock(options: InterlockOptions, start: number): Interlock {
  const { parameters, self } = options;
  const peerTimeout = parameters.peer_timeout * 1000;
  const gate = createGate(parameters, options.output);
  const latches = createLatches(options.storedLatches, randomUUID);
  const judge = createJudge(parameters, latches, start);
  const replicas = createReplicas(self, peerTimeout, options.expectsPeers, start);
  const stalls = createStallDetector(start);
  let vetoes: Fault[] = [];
  let validUntil = -Infinity;
  let mayOpen = false;
  let wasOverruling = false;
  let wasStoppedOnHearing = false;
  let isSealed = false;

  const isLeading = (): boolean => replicas.role() === 'leading';

  function lookForStall(now: number): void {
    const stall = stalls.look(now);
    if (stall === 0) return;
    replicas.excuse(stall);
    const hasPeers = replicas.peers().length > 0;
    const limit = Math.min(
      parameters.stall_timeout * 1000,
      hasPeers ? STALL_SHARE_OF_PEER_TIMEOUT * peerTimeout : Infinity,
    );
    if (stall >= limit && isLeading()) {
      judge.interrupt(
        'controller',
        `the controller was frozen for ${seconds(stall)} (limit ${seconds(limit)})`,
        now,
      );
    }
  }

  function isSureOf({ kind }: Fault, now: number): boolean {
    if (kind === 'unheard') return now - start >= DISCOVERY_MS;
    return kind !== 'stale' || stalls.backlogSince(now) === undefined;
  }

  /** Whether the leader, by its own last word, lets through what we would not. */
  function mustOverrule(): boolean {
    const theirs = replicas.peers().find(({ role }) => role === 'leading')?.gate;
    if (theirs === 'manual') return vetoes.some(({ allowsManual }) => !allowsManual);
    const mayRamp = parameters.stop_deceleration > 0;
    return (
      theirs !== undefined &&
      theirs !== 'closed' &&
      vetoes.some(({ allowsRamp }) => !(allowsRamp && mayRamp))
    );
  }

  function decide(now: number): Decision {
    const wasLeading = isLeading();
    const wasDriving = gate.mode() === 'autonomous' || wasStoppedOnHearing;
    wasStoppedOnHearing = false;
    lookForStall(now);
    // Taking over from a live leader before Nav2 is discovered would be a stop that stops nothing.
    const hasFoundNav2 = wasLeading || now - start >= DISCOVERY_MS || options.isNav2Reachable(now);
    const predecessor = replicas.elect(now, hasFoundNav2 && judge.hasListened(now));
    if (predecessor) judge.interrupt('replica', `${self.node} took over from ${predecessor}`, now);
    const nav2Failure = wasDriving && options.nav2Failure();
    if (nav2Failure) judge.interrupt('nav2', nav2Failure, now);
    const verdict = judge.verdict(now, [...replicas.faults(now), ...options.escalations(now)]);

    if (predecessor || isLeading() !== wasLeading) gate.stop(now);
    else if (verdict.faults.length > 0) gate.close(now, verdict.allowsRamp);
    gate.allowManual(isLeading() && verdict.allowsManual, now);

    vetoes = [
      ...verdict.inputFaults.filter((fault) => isSureOf(fault, now)),
      ...replicas.vetoes(now),
    ];
    const isOverruling = !isLeading() && mustOverrule();
    const startsOverruling = isOverruling && !wasOverruling;
    wasOverruling = isOverruling;
    if (startsOverruling) gate.stop(now);
    else if (!isLeading() && !isOverruling) gate.hush();

    mayOpen = isLeading() && verdict.permission === 'granted';
    const changesAt = Math.min(verdict.changesAt, replicas.changesAt());
    validUntil = Math.min(changesAt, now + VERDICT_LIFETIME_MS);
    return {
      verdict,
      changesAt,
      isLeading: isLeading(),
      isNewStop:
        isLeading() && (predecessor !== undefined || (wasDriving && gate.mode() !== 'autonomous')),
      isTakeover: predecessor !== undefined,
      hasStoppedAsStandby: startsOverruling || (wasDriving && !isLeading()),
    };
  }

  return {
    gate,
    judge,
    latches,
    replicas,
    decide,
    isOutdated: (now) => now >= validUntil,
    open: () => void (mayOpen && gate.open()),
    close: (now) => void (gate.mode() === 'autonomous' && gate.stop(now)),

    hear(input, sample, now) {
      lookForStall(now);
      input.hear(sample, now, stalls.backlogSince(now));
      // The next decision would do the same, but first weighs the rest and puts it into words.
      const { wanted, required, reaction } = input.rule;
      if (sample.value === wanted || !required || gate.mode() !== 'autonomous') return;
      const mayRamp = reaction.allowsRamp && parameters.stop_deceleration > 0;
      const { condition, isCertain } = input.read(now);
      if (mayRamp || condition !== 'bad' || !isCertain) return;
      gate.stop(now);
      wasStoppedOnHearing = true;
    },

    hearPeer(beat, now) {
      lookForStall(now);
      if (!beat)
        return judge.interrupt('replica', 'a message from another replica is unreadable', now);
      replicas.hear(beat, now);
      latches.merge(beat.latches);
    },

    offer(source, command, now) {
      if (isSealed || !isLeading()) return;
      const mayBeOld = stalls.backlogSince(now) !== undefined;
      if (mayBeOld && command && !isZero(command.velocity)) return;
      gate[source](command, now);
    },

    beat: () => ({
      instance: self.instance,
      node: self.node,
      priority: self.priority,
      role: isSealed ? 'leaving' : replicas.role(),
      gate: gate.mode(),
      vetoes,
      latches: latches.state(),
    }),

    seal(now) {
      isSealed = true;
      mayOpen = false;
      const isInCharge = isLeading() || replicas.peers().length === 0;
      if (isInCharge) gate.stop(now);
      return isInCharge;
    },
  };
}
