import { randomUUID } from 'node:crypto';
import { interval, Subject } from 'rxjs';
import type { ControllerParameters } from '../config/controllerSchema.js';
import { messageOf } from '../config/userError.js';
import type { Traffic } from '../formats/telemetry.js';
import { createInterlock, type CommandSource } from '../interlock/interlock.js';
import { OWN_RULES } from '../interlock/policy.js';
import { faultOf, type Finding } from '../interlock/rule.js';
import type { Velocity } from '../interlock/velocity.js';
import { isCustody } from '../nav2/custody.js';
import { createEscalation } from '../nav2/escalation.js';
import { waitFor, within } from '../nav2/waitFor.js';
import type { Beat } from '../replicas/beat.js';
import { createReplica } from '../replicas/replica.js';
import { shareParameters } from '../replicas/sharedParameters.js';
import { createReporting, type Reporting } from '../reporting/reporting.js';
import { escalationOf } from '../reporting/situation.js';
import { createSpeedometer } from '../reporting/speedometer.js';
import { PREFIX } from '../reporting/statusTopics.js';
import type { InstalledTypes } from '../ros/installedTypes.js';
import { toMilliseconds } from '../ros/messages.js';
import type { Closable, RosNode } from '../ros/rosNode.js';
import { simTimeOf } from '../ros/simTime.js';
import { stampOf, type Command } from '../ros/twistCodec.js';
import { createBeatLink, lookForReplicas } from './beatLink.js';
import { createControlLoop, TICK_MS } from './controlLoop.js';
import type { CustodyStore } from './custodyFile.js';
import { createEscalateService } from './escalateService.js';
import { guardCallbacks, guarded } from './guardCallbacks.js';
import type { LatchStore } from './latchFile.js';
import { nav2For } from './nav2Access.js';
import { followOdometry } from './odometry.js';
import { fingerprintOfRules } from './ruleParameters.js';
import { watchRuleTopics } from './ruleTopic.js';
import { schedulePolls } from './schedulePolls.js';
import { serveRequests } from './serveRequests.js';
import { createVelocityTopics } from './velocityTopics.js';

const EXIT_WAIT_MS = 1000;
const FLUSH_MS = 200;

export interface Controller extends Omit<Reporting, 'lookForBypass' | 'stoppedFor' | 'finish'> {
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

/** A standby's `~` is that of the controller that it stands by for. */
function topicNamer(
  { name }: RosNode,
  { priority }: ControllerParameters,
): (topic: string) => string {
  const isStandby = priority < 0 || name === `${PREFIX}_standby`;
  return (topic) => (isStandby ? topic.replace(/^~/, PREFIX) : topic);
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
  const nameOf = topicNamer(node, parameters);
  let isAllDue = false;
  let odometry: Closable | undefined;
  let trafficListener: ((traffic: Traffic) => void) | undefined;
  let shuttingDown: Promise<void> | undefined;
  let reportFailure: (error: unknown) => void;
  const failure = new Promise((resolve) => (reportFailure = resolve));
  const record = (traffic: Traffic): void => trafficListener?.(traffic);

  // What decides.
  const nav2 = nav2For(node, parameters, custodyStore, () => replica.wake(performance.now()));
  const escalation = createEscalation(parameters, nav2, node.log);
  const interlock = createInterlock(
    parameters,
    {
      send(sent, now) {
        velocity.send(sent);
        speeds.gated.note(sent, now);
      },
      newId: randomUUID,
      nav2Overdue: nav2.whyInDoubt,
      nav2NotStopped: escalation.nav2Problem,
      gateDeaf: () => (isGateInLine ? velocity.deafness() : undefined),
      simTime: () => simTimeOf(node, parameters),
    },
    start,
  );
  const rules = fingerprintOfRules(parameters, (topic) => node.resolve(nameOf(topic)));
  const replica = createReplica(
    {
      parameters,
      self,
      expectsPeers,
      rules,
      interlock,
      store: latchStore,
      wallTime: () => Date.now(),
    },
    start,
  );
  const shared = shareParameters(parameters);
  const loop = createControlLoop({
    parameters,
    interlock,
    replica,
    nav2,
    beat: (now) =>
      beats.offer(
        () => ({
          ...replica.beat(now),
          changes: shared.changes(),
          stoppedFor: reporting.stoppedFor(),
          nav2: { custody: nav2.ownership.custody() },
        }),
        now,
      ),
    catchUp: node.serveUrgent,
    onError: fail,
  });
  const { assess, situations$ } = loop;

  // What arrives.
  const topics = watchRuleTopics(node, interlock.inputs, {
    types,
    nameOf,
    hear(input, sample, now) {
      replica.wake(now);
      const isNews = interlock.hear(input, sample, now) || interlock.isOutdated(now);
      return isNews && replica.isWatching();
    },
    assess,
    record,
    onError: fail,
  });

  function hearCommand(source: CommandSource, command: Command | undefined): void {
    const now = performance.now();
    if (interlock.isOutdated(now)) assess();
    const stamp = command ? stampOf(command) : 0;
    const stamps = stamp > 0 ? { stamp, rosTime: toMilliseconds(node.now()) } : undefined;
    const isNews = interlock.hearCommand(source, command?.velocity, now, stamps);
    if (command && (source === 'manual') === (interlock.gate.mode() === 'manual'))
      speeds.commanded.note(command.velocity, now);
    if (isNews && interlock.isInCharge()) assess();
  }

  const velocity = createVelocityTopics(node, parameters, {
    autonomous: (command) => hearCommand('autonomous', command),
    manual: (command) => hearCommand('manual', command),
    record,
  });

  function hearOdometry(measured: Velocity, now: number): void {
    interlock.hearOdometry(measured, now);
    speeds.measured.note(measured, now);
  }

  function hearBeat(beat: Beat | undefined, isRepeat: boolean): void {
    const now = performance.now();
    const isKnown =
      isRepeat && replica.election.peers().some((it) => it.instance === beat?.instance);
    replica.hearPeer(beat, now);
    const adopted = isKnown ? [] : shared.adopt(beat?.changes);
    if (!isKnown || replica.sendsZero()) assess();
    const leader = replica.election.role() === 'standby' && replica.election.leader();
    // A leader that does not say is of a release that takes Nav2 for its own.
    if (leader)
      nav2.ownership.follow(isCustody(leader.nav2?.custody) ? leader.nav2.custody : 'failed');
    for (const name of adopted) node.log.info(`${name} is now as ${beat?.node} has it`);
  }

  const beats = parameters.enforce
    ? createBeatLink(node, self.instance, parameters.peer_timeout * 1000, hearBeat)
    : lookForReplicas(node);

  const requests = serveRequests(node, {
    interlock,
    replica,
    store: latchStore,
    situations$,
    assess,
    nav2: {
      awaitsReset: () => nav2.ownership.isWithheld() || escalation.awaitsReset(),
      reset() {
        escalation.reset();
        nav2.ownership.release();
      },
    },
  });

  nav2.events$.subscribe((event) => {
    if (event.type === 'goals') interlock.hearGoals(event, performance.now());
    assess();
    if (nav2.newGoals.isSuspect(event)) loop.suspectGoal();
  });

  // What follows from each decision.
  const escalateService = createEscalateService(node, parameters, types);
  situations$.subscribe((situation) => {
    const { now, state, role, isLeading, speaks } = situation;
    const memory = replica.toStore(now);
    if (memory) void latchStore.save(memory);
    if (memory) custodyStore.save(nav2.ownership.record());
    if (!shuttingDown) requests.setServing((isLeading && speaks) || role === 'doubting', now);
    if (!parameters.enforce) return;
    escalation.setStopping(state === 'DEACTIVATING', now);
    escalateService.setEscalated(isLeading && escalationOf(situation) !== null);
  });
  const reporting = createReporting(situations$, ticks$, {
    node,
    parameters,
    self,
    interlock,
    topics,
    replica,
    nav2,
    velocity,
    latchStore,
    escalateService,
    speeds,
  });

  const poll = schedulePolls({
    interlock,
    replica,
    nav2,
    topics,
    velocity,
    enforces: parameters.enforce,
    countReplicas: () => replica.election.seeListed(beats.listed()),
    lookForBypass: reporting.lookForBypass,
    findEscalateService: escalateService.prepare,
    suspectGoal: () => loop.suspectGoal(),
    beforeEach: node.serveUrgent,
  });

  /** Subscribes to what a replica in that role needs, and to no more. */
  function listenAs(isStandby: boolean): void {
    for (const topic of topics) topic.setWatching(replica.isWatching());
    if (isStandby) {
      velocity.closeInputs();
      odometry = void odometry?.close();
    } else if (!odometry) {
      odometry = followOdometry(node, parameters, hearOdometry, record);
      for (const refresh of velocity.polls.inputs) refresh();
      isAllDue = true;
    }
  }
  situations$.subscribe(({ role }) => listenAs(role === 'standby'));

  const ticker = interval(TICK_MS).subscribe(
    guarded((tick) => {
      node.serveUrgent();
      assess();
      node.serveUrgent();
      if (shuttingDown) return;
      ticks$.next(tick);
      poll(isAllDue);
      isAllDue = false;
    }, fail),
  );

  async function stopForGood(cause: Finding): Promise<void> {
    const now = performance.now();
    const isInCharge = replica.leave(now);
    ticker.unsubscribe();
    requests.close();
    const cancelling = isInCharge && nav2.cancelGoals();
    loop.stop(faultOf(OWN_RULES.exit, cause, now));
    await cancelling;
    if (isInCharge && !(await waitFor(nav2.events$, () => !nav2.hasLiveGoals(), EXIT_WAIT_MS))) {
      node.log.error(`Leaving with Nav2 not stopped: ${nav2.whyNotDown().join(', ')}`);
    }
    reporting.finish();
    await within(FLUSH_MS, latchStore.flush());
    velocity.flush(FLUSH_MS);
  }

  function shutDown(text: string, kind = 'exit'): Promise<void> {
    return (shuttingDown ??= stopForGood({ kind, text }).catch((error: unknown) =>
      node.log.error(`The last stop failed: ${messageOf(error)}`),
    ));
  }

  function fail(error: unknown): void {
    void shutDown(`the controller failed: ${messageOf(error)}`, 'failure').then(() =>
      reportFailure(error),
    );
  }

  if (latchStore.unwritable)
    node.log.warn(
      `Latches and standing faults cannot be kept across a restart: ${latchStore.unwritable}`,
    );
  poll();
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
