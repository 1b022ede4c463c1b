import { randomUUID } from 'node:crypto';
import { interval, Subject } from 'rxjs';
import { HARD_STOP } from '../interlock/fault.js';
import type { ControllerParameters } from '../config/controllerSchema.js';
import { messageOf } from '../config/userError.js';
import { decodeOdometry, type Command } from '../ros/twistCodec.js';
import { createNav2 } from '../nav2/nav2.js';
import { waitFor } from '../nav2/waitFor.js';
import { BEST_EFFORT, type RosNode } from '../ros/rosNode.js';
import { createBeatLink } from './replicas/beatLink.js';
import { createCommandWatch } from './commandWatch.js';
import { createEscalation } from './escalation.js';
import { createInterlock } from '../interlock/interlock.js';
import type { LatchStore } from './latchFile.js';
import { createReporting, type Reporting } from './reporting/reporting.js';
import { createRestWatch } from './restWatch.js';
import { createSpeedometer } from './reporting/speedometer.js';
import { createSupervisor, TICK_MS } from './supervisor.js';
import { createVelocityTopics } from './velocityTopics.js';
import { guardCallbacks, guarded } from './guardCallbacks.js';
import type { Pace } from './pace.js';
import { scheduleChores } from './scheduleChores.js';
import { serveLatches } from './serveLatches.js';
import type { Traffic } from '../formats/telemetry.js';
import { watchInput } from './watchInput.js';

const ODOMETRY = 'nav_msgs/msg/Odometry';
const EXIT_WAIT_MS = 1000;
const FLUSH_MS = 200;

export interface Controller extends Pick<Reporting, 'events$' | 'snapshot' | 'addDiagnostic'> {
  /** One listener gets inputs, commands in and out, and odometry, each after the gate has acted. */
  onTraffic(listener: (traffic: Traffic) => void): void;
  /** Takes changed parameters into account now. */
  assess: () => void;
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
  expectsPeers: boolean;
  pace: Pace;
}

/** Wires inputs, gate, statechart and Nav2 into a node, and starts them. */
export function createController(
  plainNode: RosNode,
  parameters: ControllerParameters,
  { latchStore, expectsPeers, pace }: Host,
): Controller {
  const node = guardCallbacks(plainNode, fail);
  const self = { instance: randomUUID(), node: node.fullName, priority: parameters.priority };
  const ticks$ = new Subject<number>();
  const speeds = {
    commanded: createSpeedometer(),
    gated: createSpeedometer(),
    measured: createSpeedometer(),
  };
  const commands = createCommandWatch(parameters);
  const rest = createRestWatch(parameters);
  const nav2 = createNav2(node, parameters);
  const escalation = createEscalation(parameters, nav2, rest);
  let trafficListener: ((traffic: Traffic) => void) | undefined;
  let shuttingDown: Promise<void> | undefined;
  let reportFailure: (error: unknown) => void;
  const failure = new Promise((resolve) => (reportFailure = resolve));

  const interlock = createInterlock(
    {
      parameters,
      self,
      expectsPeers,
      storedLatches: latchStore.stored,
      output(sent, original) {
        velocity.send(sent, original);
        speeds.gated.note(sent, performance.now());
      },
      nav2Failure: () =>
        nav2.isUp() ? undefined : `Nav2 went down: ${nav2.whyNotUp().join(', ')}`,
      isNav2Reachable: (now) => nav2.isReachable(now),
      escalations: (now) => escalation.faults(now),
    },
    performance.now(),
  );
  const supervisor = createSupervisor({
    parameters,
    interlock,
    nav2,
    commands,
    beat: (now) => beats.offer(() => interlock.beat(), now),
    pace,
    catchUp: node.serveUrgent,
    onError: fail,
  });
  const { assess } = supervisor;

  const record = (traffic: Traffic): void => trafficListener?.(traffic);
  const inputs = interlock.judge.inputs.map((input) =>
    watchInput(node, input, { interlock, assess, record }),
  );

  function relay(source: 'autonomous' | 'manual', command: Command | undefined): void {
    const now = performance.now();
    if (interlock.isOutdated(now)) assess();
    interlock.offer(source, command, now);
    if (source === 'autonomous') commands.hear(command, now);
    else if (interlock.gate.mode() === 'manual') rest.noteManualCommand();
    if (command && (source === 'manual') === (interlock.gate.mode() === 'manual'))
      speeds.commanded.note(command.velocity, now);
    // The statechart may be waiting for quiet, and must not open on an old view of it.
    if (interlock.gate.mode() !== 'autonomous') assess();
  }

  const velocity = createVelocityTopics(node, parameters, {
    autonomous: (command) => relay('autonomous', command),
    manual: (command) => relay('manual', command),
    record,
  });

  if (parameters.odom_topic) {
    const topic = node.resolve(parameters.odom_topic);
    node.subscribeRaw(ODOMETRY, parameters.odom_topic, { ...BEST_EFFORT, depth: 1 }, (bytes) => {
      const measured = decodeOdometry(bytes);
      if (measured) {
        rest.hear(measured, performance.now());
        speeds.measured.note(measured, performance.now());
      }
      record({ topic, type: ODOMETRY, bytes });
    });
  }

  const beats = createBeatLink(
    node,
    self.instance,
    parameters.peer_timeout * 1000,
    (beat, isRepeat) => {
      const now = performance.now();
      const isKnown =
        isRepeat && interlock.replicas.peers().some((peer) => peer.instance === beat?.instance);
      interlock.hearPeer(beat, now);
      if (!isKnown || interlock.isOutdated(now)) assess();
    },
  );
  const saveLatches = serveLatches(node, interlock, latchStore, assess);

  nav2.events$.subscribe((event) => {
    assess();
    if (event.type === 'actionFound' || (event.type === 'goals' && event.isAnyLive))
      supervisor.suspectGoal();
  });

  supervisor.situations$.subscribe(({ now, state, gate, isNewStop }) => {
    escalation.setStopping(state === 'DEACTIVATING', now);
    if (isNewStop || gate === 'autonomous') rest.expect('driving', now);
    if (gate !== 'autonomous')
      rest.expect(state === 'STARTING' ? 'unjudged' : gate === 'manual' ? 'manual' : 'rest', now);
    void saveLatches(now);
  });
  const reporting = createReporting(supervisor.situations$, ticks$, {
    node,
    parameters,
    self,
    interlock,
    nav2,
    rest,
    velocity,
    latchStore,
    speeds,
  });

  const doChores = scheduleChores({
    interlock,
    nav2,
    inputs,
    followTypes: velocity.chores,
    countReplicas: () => interlock.replicas.seeListed(beats.listed()),
    lookForBypass: reporting.lookForBypass,
    suspectGoal: () => supervisor.suspectGoal(),
    beforeEach: node.serveUrgent,
  });
  const ticker = interval(TICK_MS).subscribe(
    guarded((tick) => {
      node.serveUrgent();
      assess();
      node.serveUrgent();
      if (shuttingDown) return;
      ticks$.next(tick);
      doChores();
    }, fail),
  );

  async function stopForGood(text: string): Promise<void> {
    const since = performance.now();
    const isInCharge = interlock.seal(since);
    ticker.unsubscribe();
    const cancelling = isInCharge && nav2.cancelGoals();
    supervisor.stop({
      source: 'controller',
      kind: 'exit',
      text,
      remedy: 'a controller to be started',
      since,
      ...HARD_STOP,
    });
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

  doChores();
  supervisor.start();
  return {
    ...reporting,
    onTraffic: (listener) => (trafficListener = listener),
    assess,
    shutDown,
    fail,
    failure,
  };
}
