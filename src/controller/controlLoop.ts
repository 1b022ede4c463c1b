import { Subject, type Observable } from 'rxjs';
import { INITIAL_FACTS, type Facts } from '../../machines/safetyMachine.js';
import type { ControllerParameters } from '../config/controllerSchema.js';
import type { Interlock } from '../interlock/interlock.js';
import { OWN_RULES } from '../interlock/policy.js';
import type { Fault } from '../interlock/rule.js';
import type { Nav2 } from '../nav2/nav2.js';
import type { Replica, ReplicaDecision } from '../replicas/replica.js';
import { escalationOf, type Situation } from '../reporting/situation.js';
import { createAlarm } from '../ros/alarm.js';
import type { RosNode } from '../ros/rosNode.js';
import { createSafetyActor, positionOf } from './safetyActor.js';
import { TICK_MS } from './ticker.js';

/** Even while nothing changes, everything is looked at this often. */
const STEADY_MS = 1000;
/** STARTING waits this long for Nav2. One that comes later is dealt with when it does. */
const NAV2_SEARCH_MS = 2000;
/** Longer than the gap between two goals of a script. */
const IDLE_MS = 2000;

export interface ControlLoop {
  situations$: Observable<Situation>;
  /** Call it whenever anything was learnt. */
  assess: () => void;
  /** Assesses, unless all is well and nothing has changed or is about to. Returns whether that is so. */
  tick(): boolean;
  suspectGoal(): void;
  start(): void;
  /** Ends the loop and the statechart. Listeners get a last situation with this fault. */
  stop(fault: Fault): void;
}

export interface ControlLoopParts {
  node: Pick<RosNode, 'timer' | 'serveUrgent'>;
  parameters: ControllerParameters;
  interlock: Interlock;
  replica: Replica;
  nav2: Nav2;
  /** Tells the other replicas where this one stands. */
  beat: (now: number) => void;
  onError: (error: unknown) => void;
}

/** By then the next tick has come. */
const SOON_MS = TICK_MS + 10;

/** The control loop: the interlock acts first, then the statechart is told, then everybody else. */
export function createControlLoop({
  node,
  parameters,
  interlock,
  replica,
  nav2,
  beat,
  onError,
}: ControlLoopParts): ControlLoop {
  const start = performance.now();
  const situations$ = new Subject<Situation>();
  const alarm = createAlarm(node, wake);
  const actor = createSafetyActor(nav2, interlock, parameters.settle_time * 1000);
  let facts = INITIAL_FACTS;
  let position = positionOf(actor.getSnapshot());
  let latest: Situation | undefined;
  let isRunning = false;
  let isAssessing = false;
  let isAskedAgain = false;
  let busyAt = start;

  const isAtWork = (): boolean =>
    nav2.hasLiveGoals() ||
    (parameters.enforce && interlock.commands.activity(performance.now()) === 'moving') ||
    interlock.gate.mode() === 'manual';

  function isIdle(now: number): boolean {
    if (isAtWork() || position.state !== 'ACTIVE') busyAt = now;
    // A successor would not know why the stop has failed.
    if (latest && escalationOf(latest)) return false;
    return position.state === 'INACTIVE' ? !isAtWork() : now - busyAt >= IDLE_MS;
  }

  function factsOf({ isLeading, permission, verdict }: ReplicaDecision, now: number): Facts {
    const nav2Reachable = nav2.isReachable(now);
    const isStopOver = !['STARTING', 'DEACTIVATING'].includes(position.state);
    nav2.newGoals.setWelcome(isLeading && permission === 'granted' && isStopOver);
    // A hold can shut the gate and be over by this decision. Only the chart's way through `held` opens it again.
    const wasShut = position.isGateOpen && interlock.gate.mode() !== 'autonomous';
    const newGoalAt = interlock.isEngaged() ? Infinity : nav2.newGoals.since();
    return {
      leading: isLeading,
      surveyed: replica.hasHeardInputs() && (nav2Reachable || now - start >= NAV2_SEARCH_MS),
      permission,
      restraint: wasShut ? 'hold' : verdict.restraint,
      nav2: nav2.status(),
      nav2Reachable,
      goalsLive: nav2.hasLiveGoals() && nav2.newGoals.hasStray(),
      // Unless it enforces, Nav2 is not stopped, so its commands would never settle.
      command: parameters.enforce ? interlock.commands.activity(now, newGoalAt) : 'settled',
    };
  }

  function assessOnce(): void {
    const now = performance.now();
    if (interlock.isEngaged() && !nav2.isUp()) {
      const text = `Nav2 went down: ${nav2.whyNotUp().join(', ')}`;
      interlock.interrupt(OWN_RULES.nav2Failed, { kind: 'interruption', text }, now);
    }
    const decision = replica.decide(isIdle(now), now);
    const decidedAt = performance.now();
    // Before the statechart, since another replica relays until it hears of this.
    beat(now);
    nav2.ownership.setInCharge(decision.isLeading && !replica.election.leader());

    const before = facts;
    facts = factsOf(decision, now);
    if ((Object.keys(facts) as (keyof Facts)[]).some((key) => facts[key] !== before[key]))
      actor.send({ type: 'facts', facts });
    if (decision.isTakeover) actor.send({ type: 'takeover' });
    if (decision.mustCancel && (decision.isNewStop || nav2.hasLiveGoals())) void nav2.cancelGoals();
    // The chart has thrown, and the controller is shutting down.
    if (!isRunning) return;

    wakeAt(interlock.advance(position.state === 'STARTING', now));
    if (decision.changesAt <= now) assess();
    else wakeAt(decision.changesAt);
    const role = replica.election.role();
    const hasNothingToSay = role === 'standby' && !decision.isNewStop;
    latest = {
      faults: hasNothingToSay ? [] : decision.verdict.faults,
      muted: decision.muted,
      barred: decision.verdict.limits.barred,
      permission: decision.permission,
      role,
      isLeading: decision.isLeading,
      isNewStop: decision.isNewStop,
      now,
      decidedAt,
      path: position.path,
      state: position.state,
      gate: interlock.gate.mode(),
      limit: interlock.gate.limit(),
      failedActivations: position.failedActivations,
      speaks: replica.election.speaks(now),
    };
    situations$.next(latest);
  }

  // The chart's effects and the listeners may ask for another look while one is under way.
  function assess(): void {
    isAskedAgain = true;
    if (isAssessing) return;
    isAssessing = true;
    try {
      while (isRunning && isAskedAgain) {
        isAskedAgain = false;
        assessOnce();
      }
    } catch (error) {
      onError(error);
    } finally {
      isAssessing = false;
    }
  }

  function wake(): void {
    // First, so that no input is missed for waiting in a queue.
    node.serveUrgent();
    assess();
  }

  function wakeAt(time: number): void {
    if (isRunning && time - performance.now() <= SOON_MS) alarm.ringBy(time);
  }

  return {
    situations$,
    assess,

    tick() {
      const now = performance.now();
      const isSteady =
        latest !== undefined &&
        now - latest.now < STEADY_MS &&
        (latest.role === 'standby' || latest.path === 'ACTIVE.driving') &&
        replica.confirm(now + SOON_MS, now);
      if (isAtWork()) busyAt = now;
      if (isSteady) wakeAt(interlock.advance(false, now));
      else assess();
      return isSteady;
    },

    suspectGoal() {
      if (isRunning) actor.send({ type: 'goalSuspected' });
    },

    start() {
      actor.subscribe({
        next(chart) {
          position = positionOf(chart);
          if (position.path !== latest?.path) assess();
        },
        error: onError,
      });
      isRunning = true;
      actor.start();
    },

    stop(fault) {
      isRunning = false;
      alarm.clear();
      actor.stop();
      if (!latest) return;
      const now = performance.now();
      beat(now);
      situations$.next({
        ...latest,
        now,
        decidedAt: now,
        faults: [fault],
        permission: 'denied',
        // An exit that interrupts nothing is no stop to record.
        isNewStop: latest.state === 'ACTIVE' && (fault.kind !== 'exit' || isAtWork()),
        state: 'DEACTIVATING',
        path: 'DEACTIVATING.cancelling',
        gate: 'closed',
      });
    },
  };
}
