import { Subject, type Observable } from 'rxjs';
import { INITIAL_FACTS, type Facts } from '../../machines/safetyMachine.js';
import type { ControllerParameters } from '../config/controllerSchema.js';
import type { Interlock } from '../interlock/interlock.js';
import { OWN_RULES } from '../interlock/policy.js';
import type { Fault } from '../interlock/rule.js';
import type { Nav2 } from '../nav2/nav2.js';
import type { Replica, ReplicaDecision } from '../replicas/replica.js';
import { escalationOf, type Situation } from '../reporting/situation.js';
import { createAlarm } from './alarm.js';
import { createSafetyActor, positionOf } from './safetyActor.js';

export const TICK_MS = 50;
/** STARTING waits this long for Nav2. One that comes later is dealt with when it does. */
const NAV2_SEARCH_MS = 2000;
/** Longer than the gap between two goals of a script. */
const IDLE_MS = 2000;

export interface ControlLoop {
  situations$: Observable<Situation>;
  /** Call it whenever anything was learnt, and on each tick. */
  assess: () => void;
  suspectGoal(): void;
  start(): void;
  /** Ends the loop and the statechart. Listeners get a last situation with this fault. */
  stop(fault: Fault): void;
}

export interface ControlLoopParts {
  parameters: ControllerParameters;
  interlock: Interlock;
  replica: Replica;
  nav2: Nav2;
  /** Tells the other replicas where this one stands. */
  beat: (now: number) => void;
  /** Hands over the inputs that have arrived, so that none is missed for waiting in a queue. */
  catchUp: () => void;
  onError: (error: unknown) => void;
}

const isSoon = (time: number): boolean => time - performance.now() <= TICK_MS + 10;

/** The control loop: the interlock acts first, then the statechart is told, then everybody else. */
export function createControlLoop({
  parameters,
  interlock,
  replica,
  nav2,
  beat,
  catchUp,
  onError,
}: ControlLoopParts): ControlLoop {
  const start = performance.now();
  const situations$ = new Subject<Situation>();
  const alarm = createAlarm(wake);
  const actor = createSafetyActor(nav2, interlock, parameters.settle_time * 1000);
  let facts = INITIAL_FACTS;
  let position = positionOf(actor.getSnapshot());
  let latest: Situation | undefined;
  let isRunning = false;
  let isAssessing = false;
  let isAskedAgain = false;
  let busyAt = start;

  const isAtWork = (): boolean =>
    nav2.hasLiveGoals() || facts.command === 'moving' || interlock.gate.mode() === 'manual';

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
    catchUp();
    assess();
  }

  function wakeAt(time: number): void {
    if (isRunning && isSoon(time)) alarm.ringBy(time);
  }

  return {
    situations$,
    assess,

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
