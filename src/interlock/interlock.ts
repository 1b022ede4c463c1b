import type { Facts } from '../../machines/safetyMachine.js';
import { isGateInLine, type ControllerParameters } from '../config/controllerSchema.js';
import type { GoalStatus } from './checks/goals.js';
import { createOwnChecks, whenever, type OwnChecks, type Senses } from './checks/ownChecks.js';
import { createCommandAges, type Stamps } from './commandAge.js';
import { createGate, type Gate } from './gate.js';
import { createHoldLimits } from './holdLimits.js';
import { createInput, type Input, type Sample } from './input.js';
import { createLatches, type Latches } from './latches.js';
import { createMemoryKeeper, type MemoryKeeper } from './memoryKeeper.js';
import { OWN_RULES } from './policy.js';
import { createRecoveryHold, type RecoveryHold } from './recoveryHold.js';
import { createRequests, type Requests } from './requests.js';
import { inputRules, type InputRule } from './rows.js';
import {
  HARD_STOP,
  seconds,
  shutsGate,
  type Check,
  type Fault,
  type Finding,
  type Restraint,
} from './rule.js';
import { createStallDetector } from './stallDetector.js';
import { createTable, type Blackout, type Table } from './table.js';
import { isZero, ZERO, type Velocity } from './velocity.js';
import { asFarAsRefused, createClearTimes, limitsOf, verdictOn, type Verdict } from './verdict.js';

/** No decision is used for longer than this. It is under what counts as a stall. */
const DECISION_LIFETIME_MS = 75;
/** How long a command that was dropped or cut short is reported. */
const NOTICE_MS = 5000;

export type RuleInput = Input & { rule: InputRule };
export type CommandSource = 'autonomous' | 'manual';

/** What the interlock needs of whoever runs it: a live node, or the replay of a recording. */
export interface Host extends Senses {
  send(velocity: Velocity, now: number): void;
  newId: () => string;
}

/** What the interlock cannot know by itself. */
export interface Surroundings {
  /** False where another process may have the base. Then the gate stays shut, and nothing latches. */
  isInCharge: boolean;
  /** What stands between the replicas. */
  reported: readonly Fault[];
}

/** The outcome of one look at everything. Any zero that it calls for has been sent. */
export interface Decision {
  verdict: Verdict;
  /** By a rule's name, the rule that mutes it. */
  muted: ReadonlyMap<string, string>;
  permission: Facts['permission'];
  /** A goal may be live, and has just lost its permission. */
  isNewStop: boolean;
  /** When it will change even if nothing more is heard. */
  changesAt: number;
}

/** Each `hear` reacts before it returns, and says whether the message is news. Then call `decide`. */
export interface Interlock extends Pick<OwnChecks, 'commands' | 'rest'> {
  inputs: readonly RuleInput[];
  checks: readonly Check[];
  gate: Pick<Gate, 'mode' | 'limit' | 'stop' | 'hush' | 'resumeGently'>;
  latches: Latches;
  memory: MemoryKeeper;
  requests: Requests;
  recoveryHold: RecoveryHold;
  interrupt: Table['interrupt'];
  /** Call it first in every callback. Returns the length of a freeze of ours that ends now, or 0. */
  wake(now: number): number;
  /** When a freeze began, while what arrives may have been queued behind it. */
  backlogSince: (now: number) => number | undefined;
  hear(input: Input, sample: Sample, now: number): boolean;
  /** No velocity stands for a command that could not be read. */
  hearCommand(
    source: CommandSource,
    velocity: Velocity | undefined,
    now: number,
    stamps?: Stamps,
  ): boolean;
  /** What another gate sent the base, as a recording shows. From then on odometry is compared with that. */
  hearRelayed(velocity: Velocity, now: number): void;
  hearOdometry(velocity: Velocity, now: number): void;
  hearGoals(status: GoalStatus, now: number): void;
  /** Whether each input that can stop the robot was heard, or has had one age limit since then to be. */
  hasHeardInputs(since: number, now: number): boolean;
  decide(surroundings: Surroundings, now: number): Decision;
  /**
   * Whether the last decision found nothing, and a new one would not either before `until`. If so
   * it is renewed. So a healthy robot's table is not gone through twenty times a second.
   */
  confirm(until: number, now: number): boolean;
  /** Whether the last decision is too old to pass a command on. */
  isOutdated(now: number): boolean;
  /** Call it when the statechart has answered a decision. Sends whatever is due, and returns when the next thing will be. */
  advance(isStarting: boolean, now: number): number;
  /** The statechart's three calls: it is ACTIVE; it wants the gate open; it is ACTIVE no longer. */
  engage(): void;
  open(): void;
  disengage(now: number): void;
  isEngaged(): boolean;
  /** As of the last decision. */
  isInCharge(): boolean;
  /** Refuses every command from now on. */
  seal(): void;
}

/** Everything between a fault and its zero: synchronous, with no ROS, no I/O and no statechart. */
export function createInterlock(
  parameters: ControllerParameters,
  host: Host,
  start: number,
): Interlock {
  const inputs = inputRules(parameters).map((rule): RuleInput => ({ ...createInput(rule), rule }));
  const { commands, goals, motion, pause, rest, ...own } = createOwnChecks(parameters, host);
  const latches = createLatches(host.newId);
  const memory = createMemoryKeeper(latches, inputs);
  const foreign = whenever(OWN_RULES.latchFile, 'bad', () => memory.foreignFault());
  const checksOfNoTopic = [...own.checks, foreign];
  const checks = [...inputs, ...checksOfNoTopic];
  const table = createTable(checks, [OWN_RULES.operatorHold], latches);
  const stalls = createStallDetector(start);
  const clearTimes = createClearTimes();
  const holdLimits = createHoldLimits(parameters);
  const recoveryHold = createRecoveryHold(parameters);
  const ages = {
    autonomous: createCommandAges(parameters.use_sim_time),
    manual: createCommandAges(parameters.use_sim_time),
  };
  const gate = createGate(parameters, (velocity, now) => {
    host.send(velocity, now);
    holdLimits.noteSent(velocity, now);
    if (isGateInLine(parameters))
      motion.noteCommand(velocity, now, isEngaged && gate.mode() === 'autonomous');
  });
  let last: (Decision & { isInCharge: boolean; validUntil: number }) | undefined;
  let inForce: readonly Restraint[] = [];
  /** The last decision found nothing, and every input since has only said again that it is good. */
  let isAllWell = false;
  let isEngaged = false;
  let isSealed = false;
  let isRelayed = false;

  function blackouts(): Blackout[] {
    const stall = stalls.last();
    const frozen = `the controller was frozen for ${seconds(stall.until - stall.from)}`;
    const paused = { kind: 'paused', text: 'the simulator is paused' };
    return [
      ...pause
        .spells()
        .map((spell) => ({ ...spell, rule: OWN_RULES.simulatorPaused, finding: paused })),
      { ...stall, rule: OWN_RULES.thawing, finding: { kind: 'interruption', text: frozen } },
    ];
  }

  function react(restraint: Restraint, now: number): void {
    if (!shutsGate(restraint))
      return gate.setLimits(limitsOf((inForce = [...inForce, restraint])), now);
    gate.close(now, restraint.allowsRamp);
    if (!restraint.allowsManual) gate.allowManual(false, now);
  }

  function notice(kind: string, text: string, now: number): void {
    table.interrupt(OWN_RULES.commandLost, { kind, text }, now, NOTICE_MS);
  }

  function decide({ isInCharge, reported }: Surroundings, now: number): Decision {
    // Guards block in a hold, so one that outlasted its goal would keep a script from backing away.
    if (goals.isOver(now)) gate.forgetRefusal();
    const {
      faults: found,
      muted,
      hasMutedFault,
    } = table.find({ blackouts, mayLatch: isInCharge, isEngaged }, now);
    const lasting = clearTimes.extend([...found, ...reported], (name) => muted.has(name), now);
    const faults = [...lasting, ...table.remembered(now)].map((fault) =>
      asFarAsRefused(fault, gate.refused()),
    );
    const verdict = verdictOn(
      holdLimits.apply(faults, isEngaged ? goals.activity(now) : undefined, now),
    );

    const refusedBefore = gate.refused();
    const isShut = verdict.mustStop || verdict.restraint === 'hold';
    if (isShut || !isInCharge) gate.close(now, isInCharge && verdict.allowsRamp);
    gate.allowManual(isInCharge && verdict.allowsManual, now);
    // Muting comes with its speed limit, not with a ramp down to it.
    if (hasMutedFault) gate.cutTo(verdict.limits.speed, now);
    gate.setLimits(verdict.limits, now);
    inForce = verdict.faults;
    if (last?.verdict.restraint === 'hold' && verdict.restraint !== 'hold') gate.resumeGently();

    recoveryHold.update(!verdict.mustStop, now);
    const releaseAt = now < recoveryHold.releaseAt() ? recoveryHold.releaseAt() : undefined;
    const unlessDenied = releaseAt === undefined ? 'granted' : 'recovering';
    const changesAt = Math.min(
      table.changesAt(now),
      clearTimes.changesAt(),
      releaseAt ?? Infinity,
      gate.refused() === refusedBefore ? Infinity : now,
    );
    last = {
      verdict,
      muted,
      permission: verdict.mustStop ? 'denied' : unlessDenied,
      isNewStop: isEngaged && verdict.mustStop,
      changesAt,
      isInCharge,
      validUntil: Math.min(changesAt, now + DECISION_LIFETIME_MS),
    };
    isAllWell = verdict.faults.length === 0 && !hasMutedFault && last.permission === 'granted';
    if (verdict.mustStop) isEngaged = false;
    return last;
  }

  /** Whether it was sent too long ago to be obeyed. A zero never is. */
  function isTooOld(
    source: CommandSource,
    velocity: Velocity,
    stamps: Stamps,
    now: number,
  ): boolean {
    const limit =
      parameters[source === 'manual' ? 'manual_cmd_vel_max_age' : 'cmd_vel_max_age'] * 1000;
    const age = limit > 0 ? ages[source](stamps, now) : 0;
    if (age <= limit || isZero(velocity)) return false;
    const topic = parameters[source === 'manual' ? 'manual_cmd_vel_topic' : 'cmd_vel_in_topic'];
    notice(
      'stale',
      `a command on ${topic} was dropped: it was ${seconds(age)} old (limit ${seconds(limit)})`,
      now,
    );
    return true;
  }

  return {
    inputs,
    checks,
    gate,
    latches,
    memory,
    commands,
    rest,
    recoveryHold,
    decide,
    interrupt: (...event) => table.interrupt(...event),
    backlogSince: (now) => stalls.backlogSince(now),
    isEngaged: () => isEngaged,
    isInCharge: () => last?.isInCharge === true,
    isOutdated: (now) => !last || now >= last.validUntil,

    confirm(until, now) {
      if (!last || !isAllWell || now >= last.changesAt || table.remembersAny()) return false;
      // The sources have been heard again since.
      if (last.changesAt <= until) last.changesAt = table.changesAt(now);
      if (last.changesAt <= until || checksOfNoTopic.some((it) => it.finding(now))) return false;
      last.validUntil = Math.min(last.changesAt, now + DECISION_LIFETIME_MS);
      return true;
    },

    requests: createRequests({
      settings: parameters,
      latches,
      inputs,
      found: (now) => table.find({ blackouts, mayLatch: true, isEngaged: false }, now).faults,
      backlogSince: (now) => stalls.backlogSince(now),
      forgetForeignFaults: memory.forgetForeignFaults,
    }),

    wake(now) {
      const stall = stalls.look(now);
      const limit = parameters.stall_timeout * 1000;
      if (stall >= limit && last?.isInCharge) {
        react(HARD_STOP, now);
        table.interrupt(OWN_RULES.frozen, frozenFor(stall, limit, now), now);
      }
      return stall;
    },

    hear(input, sample, now) {
      isAllWell &&= input.isGoodAgain(sample, now);
      if (isAllWell) {
        input.hear(sample, now, stalls.backlogSince(now));
        return false;
      }
      const before = input.read(now);
      input.hear(sample, now, stalls.backlogSince(now));
      const restraint = input.restraint(now);
      if (restraint && last?.isInCharge && !last.muted.has(input.rule.name)) react(restraint, now);
      const after = input.read(now);
      return (
        after.condition !== before.condition ||
        after.isCertain !== before.isCertain ||
        after.judgement?.health !== before.judgement?.health ||
        (restraint !== undefined && input.rule.withoutLimit !== undefined) ||
        input.changesAt(now) < (last?.validUntil ?? Infinity)
      );
    },

    hearCommand(source, velocity, now, stamps) {
      const wanted = velocity ?? ZERO;
      if (stamps && isTooOld(source, wanted, stamps, now)) return false;
      const wasRefusing = gate.refused() !== undefined;
      const mayBeOld = stalls.backlogSince(now) !== undefined && !isZero(wanted);
      if (!isSealed && last?.isInCharge && !mayBeOld) gate[source](wanted, now);

      if (source === 'autonomous') commands.hear(velocity, now);
      else if (gate.mode() === 'manual') rest.noteManualCommand();
      if (!isGateInLine(parameters) && !isRelayed) motion.noteCommand(wanted, now, isEngaged);
      // The statechart may be waiting for quiet, and must not open on an old view of it.
      return gate.mode() !== 'autonomous' || wasRefusing !== (gate.refused() !== undefined);
    },

    hasHeardInputs: (since, now) =>
      inputs.every(
        (input) =>
          input.rule.restraint.reaction !== 'stop' ||
          !['unheard', 'stale'].includes(input.read(now).condition) ||
          now - since >= (input.rule.ageLimit() || parameters.heartbeat_timeout * 1000),
      ),

    hearRelayed(velocity, now) {
      isRelayed = true;
      motion.noteCommand(velocity, now, isEngaged && gate.mode() === 'autonomous');
    },

    hearOdometry(velocity, now) {
      rest.hear(velocity, now);
      motion.noteOdometry(velocity, isEngaged && gate.mode() !== 'manual', now);
    },

    hearGoals(status, now) {
      if (goals.see(status, now)) gate.forgetRefusal();
    },

    advance(isStarting, now) {
      const dueAt = gate.advance(now);
      if (gate.timedOutAt() === now) {
        const timeout = seconds(parameters.cmd_vel_timeout * 1000);
        notice(
          'timeout',
          `commands ceased in motion, so zero was sent after ${timeout} (cmd_vel_timeout)`,
          now,
        );
      }
      if (!parameters.enforce) return dueAt;
      // A paused simulator sends no odometry.
      const isUnjudged = isStarting || inForce.some(({ stopsTime }) => stopsTime);
      // A stop gets a budget of its own, unless that would clear its cause.
      const isNewBudget = last?.isNewStop && !rest.problem(now);
      if (isNewBudget || gate.mode() === 'autonomous') rest.expect('driving', now);
      if (gate.mode() !== 'autonomous')
        rest.expect(isUnjudged ? 'unjudged' : gate.mode() === 'manual' ? 'manual' : 'rest', now);
      return dueAt;
    },

    engage() {
      isEngaged = true;
    },

    open() {
      const isAllowed =
        last?.isInCharge && last.permission === 'granted' && last.verdict.restraint !== 'hold';
      if (isAllowed && !isSealed) gate.open();
    },

    disengage(now) {
      isEngaged = false;
      if (gate.mode() === 'autonomous') gate.stop(now);
    },

    seal() {
      isSealed = true;
    },
  };
}

/** It counts from when the freeze became too long. */
export const frozenFor = (stall: number, limit: number, now: number): Finding => ({
  kind: 'interruption',
  text: `the controller was frozen for ${seconds(stall)} (limit ${seconds(limit)})`,
  since: now - stall + limit,
});
