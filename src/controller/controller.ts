import { randomUUID } from 'node:crypto';
import { interval, Subject } from 'rxjs';
import type { ControllerParameters } from '../config/controllerSchema.js';
import { messageOf } from '../config/userError.js';
import type { Traffic } from '../formats/telemetry.js';
import { createMotionWatch } from '../interlock/checks/motion.js';
import { createRestWatch, type MotionRule } from '../interlock/checks/restWatch.js';
import { createInput } from '../interlock/input.js';
import { createInterlock } from '../interlock/interlock.js';
import { createLatches } from '../interlock/latches.js';
import { OWN_RULES } from '../interlock/policy.js';
import { faultOf } from '../interlock/rule.js';
import { createTable } from '../interlock/table.js';
import { ZERO } from '../interlock/velocity.js';
import { createNav2, type Nav2 } from '../nav2/nav2.js';
import { waitFor } from '../nav2/waitFor.js';
import type { InstalledTypes } from '../ros/installedTypes.js';
import type { RosNode } from '../ros/rosNode.js';
import type { Command } from '../ros/twistCodec.js';
import { createCommandWatch } from '../interlock/checks/commandWatch.js';
import { createControlLoop, TICK_MS } from './controlLoop.js';
import type { CustodyStore } from './custodyFile.js';
import { createEscalateService } from './escalateService.js';
import { createEscalation } from '../nav2/escalation.js';
import { guardCallbacks, guarded } from './guardCallbacks.js';
import type { LatchStore } from './latchFile.js';
import { watchNav2 } from './nav2Watch.js';
import { followOdometry } from './odometry.js';
import { ownChecks } from './ownChecks.js';
import { createBeatLink } from './beatLink.js';
import { createReplica } from '../replicas/replica.js';
import { shareParameters } from '../replicas/sharedParameters.js';
import { createReporting, type Reporting } from '../reporting/reporting.js';
import { createSpeedometer } from '../reporting/speedometer.js';
import { inputRules } from '../interlock/rows.js';
import { watchRuleTopics, type RuleInput } from './ruleTopic.js';
import { schedulePolls } from './schedulePolls.js';
import { serveLatches } from './serveLatches.js';
import { escalationOf, type Situation } from '../reporting/situation.js';
import { createVelocityTopics } from './velocityTopics.js';

const EXIT_WAIT_MS = 1000;
const FLUSH_MS = 200;

export interface Controller extends Omit<Reporting, 'lookForBypass' | 'finish'> {
  /** One listener gets inputs, commands in and out, and odometry, each after the gate has acted. */
  onTraffic(listener: (traffic: Traffic) => void): void;
  /** Takes changed parameters into account now, and passes them on to the other replicas. */
  onParameterChange: () => void;
  /** Closes the gate for good before it returns, then cancels every goal. */
  shutDown(reason: string): Promise<void>;
  /** Shuts down for an exception: a controller in an unknown state must not carry on. */
  fail: (error: unknown) => void;
  /** Resolves to the exception when that has happened. */
  failure: Promise<unknown>;
}

/** What the controller knows of its host, apart from ROS. */
export interface Host {
  latchStore: LatchStore;
  custodyStore: CustodyStore;
  types: InstalledTypes;
  expectsPeers: boolean;
}

/** With `enforce` off Nav2 is watched, but is asked for nothing and waited for in nothing. */
function nav2For(node: RosNode, parameters: ControllerParameters, store: CustodyStore): Nav2 {
  if (parameters.enforce) return createNav2(node, parameters, store.stored);
  const nav2 = createNav2(node, { ...parameters, lifecycle_mode: 'none' });
  return { ...nav2, cancelGoals: () => Promise.resolve(), hasLiveGoals: () => false };
}

function motionRuleOf({ state, gate, faults }: Situation): MotionRule {
  // A paused simulator sends no odometry.
  const isPaused = faults.some(({ source }) => source === OWN_RULES.simulatorPaused.name);
  if (gate === 'autonomous') return 'driving';
  if (state === 'STARTING' || isPaused) return 'unjudged';
  return gate === 'manual' ? 'manual' : 'rest';
}

/** Wires rules, gate, statechart and Nav2 into a node, and starts them. */
export function createController(
  plainNode: RosNode,
  parameters: ControllerParameters,
  { latchStore, custodyStore, types, expectsPeers }: Host,
): Controller {
  const start = performance.now();
  const node = guardCallbacks(plainNode, fail);
  const self = { instance: randomUUID(), node: node.fullName, priority: parameters.priority };
  const ticks$ = new Subject<number>();
  const speeds = {
    commanded: createSpeedometer(),
    gated: createSpeedometer(),
    measured: createSpeedometer(),
  };
  const isGateInLine = parameters.enforce && parameters.enable_cmd_vel_filter;
  let trafficListener: ((traffic: Traffic) => void) | undefined;
  let shuttingDown: Promise<void> | undefined;
  let reportFailure: (error: unknown) => void;
  const failure = new Promise((resolve) => (reportFailure = resolve));
  const record = (traffic: Traffic): void => trafficListener?.(traffic);

  // What the rules look at.
  const commands = createCommandWatch(parameters);
  const motion = createMotionWatch(parameters);
  const rest = createRestWatch(parameters);
  const nav2 = nav2For(node, parameters, custodyStore);
  const { ownership } = nav2;
  const nav2Watch = watchNav2(nav2, commands);
  const escalation = createEscalation(parameters, nav2, node.log);
  const whyGateIsDeaf = (): string | undefined => (isGateInLine ? velocity.deafness() : undefined);
  const inputs = inputRules(parameters).map((rule): RuleInput => ({ ...createInput(rule), rule }));

  // What decides.
  const latches = createLatches(latchStore.stored, randomUUID);
  const checks = [
    ...inputs,
    ...ownChecks(parameters, { node, motion, rest, nav2Watch, escalation, whyGateIsDeaf }),
  ];
  const table = createTable(checks, [OWN_RULES.operatorHold], latches);
  const interlock = createInterlock(
    table,
    parameters,
    (sent, now) => {
      velocity.send(sent);
      speeds.gated.note(sent, now);
      if (isGateInLine) motion.noteCommand(sent, now);
    },
    start,
  );
  const replica = createReplica(
    { parameters, self, expectsPeers, interlock, table, latches, inputs },
    start,
  );
  const shared = shareParameters(parameters);
  const loop = createControlLoop({
    parameters,
    interlock,
    table,
    inputs,
    replica,
    nav2,
    nav2Watch,
    // Nav2 is not stopped, so its commands would never settle.
    commands: parameters.enforce ? commands : { activity: () => 'settled' },
    beat: (now) =>
      beats.offer(
        () => ({ ...replica.beat(), changes: shared.changes(), nav2: ownership.report() }),
        now,
      ),
    catchUp: node.serveUrgent,
    onError: fail,
  });
  const { assess } = loop;

  // What arrives.
  const topics = watchRuleTopics(node, inputs, {
    types,
    hear(input, sample, now) {
      replica.wake(now);
      return interlock.hear(input, sample, now) || interlock.isOutdated(now);
    },
    assess,
    record,
    onError: fail,
  });

  function relay(source: 'autonomous' | 'manual', command: Command | undefined): void {
    const now = performance.now();
    const wanted = command?.velocity ?? ZERO;
    if (interlock.isOutdated(now)) assess();
    interlock.offer(source, wanted, now);
    const isManual = interlock.gate.mode() === 'manual';
    if (source === 'autonomous') commands.hear(command?.velocity, now);
    else if (isManual) rest.noteManualCommand();
    if (command && (source === 'manual') === isManual) speeds.commanded.note(wanted, now);
    if (!isGateInLine) motion.noteCommand(wanted, now);
    // The statechart may be waiting for quiet, and must not open on an old view of it.
    if (interlock.gate.mode() !== 'autonomous' && replica.election.role() === 'leading') assess();
  }

  const velocity = createVelocityTopics(node, parameters, {
    autonomous: (command) => relay('autonomous', command),
    manual: (command) => relay('manual', command),
    record,
  });

  followOdometry(
    node,
    parameters,
    (measured, now) => {
      rest.hear(measured, now);
      motion.noteOdometry(
        measured,
        interlock.isEngaged() && interlock.gate.mode() !== 'manual',
        now,
      );
      speeds.measured.note(measured, now);
    },
    record,
  );

  const beats = createBeatLink(
    node,
    self.instance,
    parameters.peer_timeout * 1000,
    (beat, isRepeat) => {
      const now = performance.now();
      const isKnown =
        isRepeat && replica.election.peers().some((peer) => peer.instance === beat?.instance);
      replica.hearPeer(beat, now);
      if (beat) ownership.hear(beat.nav2, beat.role === 'leading');
      const adopted = isKnown ? [] : shared.adopt(beat?.changes);
      if (!isKnown || interlock.isOutdated(now)) assess();
      for (const name of adopted) node.log.info(`${name} is now as ${beat?.node} has it`);
    },
  );
  const saveLatches = serveLatches(node, latches, table, latchStore, assess, () =>
    ownership.release(),
  );

  nav2.events$.subscribe((event) => {
    assess();
    if (nav2.newGoals.isSuspect(event)) loop.suspectGoal();
  });

  // What follows from each decision.
  const escalateService = createEscalateService(node, parameters, types);
  loop.situations$.subscribe((situation) => {
    const { now, state, isNewStop, isLeading } = situation;
    void saveLatches(now);
    ownership.setInCharge(isLeading && !replica.election.leader());
    custodyStore.save(ownership.record());
    if (!parameters.enforce) return;
    escalation.setStopping(state === 'DEACTIVATING', now);
    if (isNewStop) rest.expect('driving', now);
    rest.expect(motionRuleOf(situation), now);
    escalateService.setEscalated(isLeading && escalationOf(situation) !== null);
  });
  const reporting = createReporting(loop.situations$, ticks$, {
    node,
    parameters,
    self,
    recoveryHold: interlock.recoveryHold,
    checks,
    topics,
    replica,
    nav2,
    rest,
    velocity,
    latchStore,
    escalateService,
    speeds,
  });

  const doPolls = schedulePolls({
    interlock,
    election: replica.election,
    nav2,
    commands,
    topics,
    followTypes: velocity.polls,
    countReplicas: () => replica.election.seeListed(beats.listed()),
    lookForBypass: reporting.lookForBypass,
    findEscalateService: escalateService.prepare,
    suspectGoal: () => loop.suspectGoal(),
    beforeEach: node.serveUrgent,
  });
  const ticker = interval(TICK_MS).subscribe(
    guarded((tick) => {
      node.serveUrgent();
      assess();
      node.serveUrgent();
      if (shuttingDown) return;
      ticks$.next(tick);
      doPolls();
    }, fail),
  );

  async function stopForGood(text: string): Promise<void> {
    const now = performance.now();
    const isInCharge = replica.leave(now);
    ticker.unsubscribe();
    const cancelling = isInCharge && nav2.cancelGoals();
    loop.stop(faultOf(OWN_RULES.exit, { kind: 'exit', text }, now));
    await cancelling;
    if (isInCharge && !(await waitFor(nav2.events$, () => !nav2.hasLiveGoals(), EXIT_WAIT_MS))) {
      node.log.error(`Leaving with Nav2 not stopped: ${nav2.whyNotDown().join(', ')}`);
    }
    reporting.finish();
    velocity.flush(FLUSH_MS);
  }

  function shutDown(reason: string): Promise<void> {
    return (shuttingDown ??= stopForGood(reason).catch((error: unknown) =>
      node.log.error(`The last stop failed: ${messageOf(error)}`),
    ));
  }

  function fail(error: unknown): void {
    void shutDown(`the controller failed: ${messageOf(error)}`).then(() => reportFailure(error));
  }

  doPolls();
  loop.start();
  return {
    ...reporting,
    onTraffic: (listener) => (trafficListener = listener),
    onParameterChange() {
      shared.noteOwn();
      assess();
    },
    shutDown,
    fail,
    failure,
  };
}
