import { randomUUID } from 'node:crypto';
import { isGateInLine, type ControllerParameters } from '../config/controllerSchema.js';
import { messageOf } from '../config/userError.js';
import type { Traffic } from '../formats/telemetry.js';
import { createInterlock } from '../interlock/interlock.js';
import { OWN_RULES } from '../interlock/policy.js';
import { faultOf, type Finding } from '../interlock/rule.js';
import { createEscalation } from '../nav2/escalation.js';
import { waitFor, within } from '../nav2/waitFor.js';
import { createReplica } from '../replicas/replica.js';
import { createReporting, type Reporting } from '../reporting/reporting.js';
import { escalationOf } from '../reporting/situation.js';
import type { InstalledTypes } from '../ros/installedTypes.js';
import type { RosNode } from '../ros/rosNode.js';
import { simTimeOf } from '../ros/simTime.js';
import { createControlLoop } from './controlLoop.js';
import type { CustodyStore } from './custodyFile.js';
import { createEscalateService } from './escalateService.js';
import { guardCallbacks, guarded } from './guardCallbacks.js';
import { joinReplicas } from './joinReplicas.js';
import type { LatchStore } from './latchFile.js';
import { listenToRobot, topicFor } from './listenToRobot.js';
import { nav2For } from './nav2Access.js';
import { fingerprintOfRules } from './ruleParameters.js';
import { schedulePolls } from './schedulePolls.js';
import { serveRequests } from './serveRequests.js';
import { createTicker } from './ticker.js';

const EXIT_WAIT_MS = 1000;
const FLUSH_MS = 200;

export interface Controller extends Omit<
  Reporting,
  'tick' | 'lookForBypass' | 'stoppedFor' | 'finish'
> {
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
  /** Tells of an endpoint that SROS 2 denies, and that safety needs. */
  denial?: () => string | undefined;
}

/** Wires rules, gate, statechart and Nav2 into a node, and starts them. */
export function createController(
  plainNode: RosNode,
  parameters: ControllerParameters,
  { latchStore, custodyStore, types, expectsPeers, denial }: Host,
): Controller {
  const start = performance.now();
  const node = guardCallbacks(plainNode, fail);
  const self = { instance: randomUUID(), node: node.fullName, priority: parameters.priority };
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
      send: (velocity, now) => robot.send(velocity, now),
      newId: randomUUID,
      nav2Overdue: nav2.whyInDoubt,
      nav2NotStopped: escalation.nav2Problem,
      gateDeaf: () => (isGateInLine(parameters) ? velocity.deafness() : undefined),
      denial,
      simTime: () => simTimeOf(node, parameters),
    },
    start,
  );
  const rules = fingerprintOfRules(parameters, (topic) =>
    node.resolve(topicFor(node, parameters, topic)),
  );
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
  const loop = createControlLoop({
    node,
    parameters,
    interlock,
    replica,
    nav2,
    beat: (now) => replicas.beat.update(now),
    onError: fail,
  });
  const { assess, situations$ } = loop;

  // What arrives.
  const robot = listenToRobot(node, parameters, {
    interlock,
    replica,
    types,
    assess,
    record,
    onCommand: (now) => ticker.keepStepWith(now),
    onError: fail,
  });
  const { topics, velocity, speeds } = robot;
  const replicas = joinReplicas(node, parameters, {
    instance: self.instance,
    replica,
    ownership: nav2.ownership,
    stoppedFor: () => reporting.stoppedFor(),
    assess,
    latchFile: latchStore.id,
    onLeadersBeat: (now) => ticker.keepStepWith(now),
  });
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
    if (replica.isOnlyWaiting()) return;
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
  const reporting = createReporting(situations$, {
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
    countReplicas: replicas.count,
    lookForBypass: reporting.lookForBypass,
    findEscalateService: escalateService.prepare,
    suspectGoal: () => loop.suspectGoal(),
    beforeEach: node.serveUrgent,
  });

  // Last, since making endpoints takes time that the stop's own work should not wait for.
  situations$.subscribe(robot.follow);

  function tick(): void {
    node.serveUrgent();
    robot.takeOdometry();
    const isSteady = loop.tick();
    if (shuttingDown) return;
    const now = performance.now();
    replicas.beat.repeat(now);
    node.serveUrgent();
    if (shuttingDown) return;
    reporting.tick(isSteady, now);
    poll(now);
  }
  const ticker = createTicker(node, guarded(tick, fail));

  async function stopForGood(cause: Finding): Promise<void> {
    const now = performance.now();
    const isInCharge = replica.leave(now);
    ticker.stop();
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
  poll(start);
  loop.start();
  return {
    ...reporting,
    onTraffic: (listener) => (trafficListener = listener),
    onParameterChange() {
      replicas.noteParameters();
      assess();
    },
    shutDown,
    fail,
    failure,
  };
}
