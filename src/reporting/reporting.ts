import { distinctUntilChanged, map, share, Subject, type Observable } from 'rxjs';
import { isGateInLine, type ControllerParameters } from '../config/controllerSchema.js';
import type { Nav2 } from '../nav2/nav2.js';
import type { DiagnosticStatus } from '../ros/messages.js';
import type { RosNode } from '../ros/rosNode.js';
import { createExplainer } from './explainer.js';
import type { Interlock } from '../interlock/interlock.js';
import type { EscalateService } from '../controller/escalateService.js';
import type { Replica } from '../replicas/replica.js';
import type { RuleTopic } from '../controller/ruleTopic.js';
import type { TakeDiagnostics } from './causes/diagnosticsReader.js';
import { recogniseEntries } from './causes/ownEntries.js';
import { createTracer } from './causes/tracer.js';
import { tableRows } from '../interlock/rows.js';
import { incidentFolderOf } from '../formats/incidentFolder.js';
import type { Tally } from '../formats/tally.js';
import { createEpisodes, type Episodes } from './episodes.js';
import { reportRules } from './ruleReports.js';
import { createJournal } from './journal.js';
import type { LatchStore } from '../controller/latchFile.js';
import type { Identity } from '../replicas/beat.js';
import type { Speedometer } from './speedometer.js';
import { createStatusTopics } from './statusTopics.js';
import { createStopMeter } from './stopMeter.js';
import type { VelocityTopics } from '../controller/velocityTopics.js';
import { diagnose, NOT_ENFORCING, type Findings } from './diagnose.js';
import { findBypass, type Bypass } from './findBypass.js';
import { keepJournal } from './keepJournal.js';
import { report, type Explained } from './report.js';
import { keyOf, permissionOf, type Situation } from './situation.js';
import { takeSnapshot } from './takeSnapshot.js';
import type { ControllerEvent, Snapshot } from '../formats/telemetry.js';
import { timeStops } from './timeStops.js';

const TICKS_PER_SNAPSHOT = { steady: 20, otherwise: 4 };

export interface Reporting {
  events$: Observable<ControllerEvent>;
  tallies$: Observable<Tally>;
  snapshot: () => Snapshot;
  snapshotDue$: Observable<void>;
  isStandby: () => boolean;
  stoppedFor: Episodes['stoppedFor'];
  /** Gives it /diagnostics, where the causes behind heartbeats are told. */
  traceCausesWith: (take: TakeDiagnostics) => void;
  addDiagnostic: (diagnostic: () => DiagnosticStatus) => void;
  tick(isSteady: boolean, now: number): void;
  lookForBypass: () => void;
  /** Writes the line of a stop that is still under way, and the last tallies. */
  finish(): void;
}

export interface ReportingParts {
  node: RosNode;
  parameters: ControllerParameters;
  self: Identity;
  interlock: Interlock;
  topics: readonly RuleTopic[];
  replica: Replica;
  escalateService: EscalateService;
  nav2: Nav2;
  velocity: VelocityTopics;
  latchStore: LatchStore;
  speeds: Record<'commanded' | 'gated' | 'measured', Speedometer>;
}

const drivesAlike = (a: Situation, b: Situation): boolean =>
  a.gate === 'autonomous' &&
  b.gate === 'autonomous' &&
  a.path === b.path &&
  a.speaks === b.speaks &&
  permissionOf(a) === permissionOf(b) &&
  a.muted.size === b.muted.size &&
  a.faults.map(keyOf).join() === b.faults.map(keyOf).join();

/** Everything that the controller says about itself. It only listens, so it decides nothing. */
export function createReporting(
  situations$: Observable<Situation>,
  parts: ReportingParts,
): Reporting {
  const { node, parameters, replica, nav2, velocity, speeds } = parts;
  const { recoveryHold, checks, rest } = parts.interlock;
  const journal = createJournal(node.log);
  const rowsWithTopic = tableRows(parameters).filter(({ settings }) => settings.topic);
  const tracer = createTracer(
    rowsWithTopic.map(({ name, settings, isHeartbeat = false }) => ({
      name,
      topic: node.resolve(settings.topic),
      isHeartbeat,
    })),
    (entry) =>
      [parts.self, ...replica.election.peers()].some((each) =>
        entry.startsWith(`${each.node.slice(1)}: `),
      ),
    nav2.ownership,
  );
  const meter = createStopMeter(parameters, journal, tracer);
  const { enforce, escalate_service } = parameters;
  const episodes = createEpisodes({
    journal,
    meter,
    tracer,
    robot: node.namespace,
    enforce,
    inheritedStop: () => replica.predecessor()?.stoppedFor,
  });
  const incidentFolder = parameters.incident_max_files > 0 ? incidentFolderOf(parameters) : '';
  const explain = createExplainer(nav2, recoveryHold);
  const ruleReports = reportRules(node, parameters, parts.topics, checks);
  const severities = new Map(
    parts.topics.flatMap(({ inputs }) => inputs.map(({ rule }) => [rule.name, rule.severity])),
  );
  const sendsVelocity = isGateInLine(parameters);
  const unlikeReplicas = new Set<string>();
  const gateTopics = {
    inTopic: node.resolve(parameters.cmd_vel_in_topic),
    outTopic: node.resolve(parameters.cmd_vel_out_topic),
  };
  const moreDiagnostics: (() => DiagnosticStatus)[] = [];
  const snapshotDue$ = new Subject<void>();
  let tick = -1;
  let bypasses: Bypass[] = [];
  let latest: Explained | undefined;

  const isStandby = (): boolean => latest?.situation.role === 'standby';

  function snapshot(): Snapshot {
    if (!latest) throw new Error('there is no snapshot before the first assessment');
    const now = performance.now();
    const gate = {
      ...gateTopics,
      commanded: speeds.commanded.read(now),
      gated: speeds.gated.read(now),
      measured: speeds.measured.read(now),
    };
    const problem = parts.escalateService.problem() ?? null;
    const ready = {
      enforce,
      escalateService: escalate_service ? { name: escalate_service, problem } : null,
      incidentFolder,
      inputs: ruleReports(now, latest.situation.muted),
      counts: { ...episodes.counts },
      events: journal.latest(),
      stops: meter.latest(),
    };
    return takeSnapshot(latest, { self: parts.self, gate, nav2, replica, tracer, ready }, now);
  }

  function differentRules(): string[] {
    const peers = replica.election.peers().filter((peer) => replica.hasOtherRules(peer));
    return peers.map(({ instance, node: name }) => {
      const text = `${name} has other rules than ${node.fullName}; give every replica the same parameters`;
      if (!unlikeReplicas.has(instance)) node.log.warn(text);
      unlikeReplicas.add(instance);
      return text;
    });
  }

  function findings(): Findings {
    const now = performance.now();
    const bypassesBy = (wanted: Bypass['type']): string[] =>
      bypasses.filter(({ type }) => type === wanted).map(({ text }) => text);
    const when = (isSo: boolean | undefined, text: string): string[] => (isSo ? [text] : []);
    const latchProblem = parts.latchStore.problem();
    const manager = nav2.stack.manager();
    return {
      gateErrors: [
        ...velocity.problems(now),
        ...bypassesBy('publisher'),
        ...(latchProblem ? [latchProblem] : []),
      ],
      gateWarnings: [
        ...when(!parameters.enforce, NOT_ENFORCING),
        ...differentRules(),
        ...parts.topics.flatMap((topic) =>
          topic.inputs.flatMap((input) => topic.adviceFor(input) ?? []),
        ),
        ...bypassesBy('listener'),
        ...when(
          sendsVelocity && !velocity.hasListener(),
          `nobody listens to ${gateTopics.outTopic}`,
        ),
        ...when(
          parameters.odom_topic !== '' && !speeds.measured.read(now),
          `${parameters.odom_topic} is silent`,
        ),
      ],
      severities,
      nav2Errors: [parts.escalateService.problem() ?? []].flat(),
      nav2Warnings: when(
        nav2.stack.mode() === 'direct' && manager?.settings()?.isBonded,
        `lifecycle_mode is direct, but ${manager?.name} has bonds on: each stop will make it reset Nav2`,
      ),
    };
  }

  const explained$ = situations$.pipe(
    map((situation) => {
      tracer.see(situation.faults, situation.now);
      return (latest = { situation, reasons: explain(situation) });
    }),
    // While the robot drives there is seldom anything new to say, and the relay should have the thread.
    distinctUntilChanged(({ situation: a }, { situation: b }) => drivesAlike(a, b)),
    share(),
  );
  timeStops(explained$, {
    meter,
    rest,
    recoveryHold,
    log: node.log,
    enforce,
    sendsVelocity,
    trace: tracer.trace,
    isHeartbeat: tracer.isHeartbeat,
    nav2Events$: nav2.events$,
    hasVanishedServer: () => nav2.vanished().length > 0,
  });
  const repeatReports = report(explained$, {
    topics: createStatusTopics(node, parameters.enforce),
    journal,
    snapshot,
    diagnostics: (current) => [
      ...diagnose(current, findings()),
      ...moreDiagnostics.map((diagnostic) => diagnostic()),
    ],
    trace: tracer.trace,
    onStatePublished: () => meter.mark('state', performance.now()),
  });
  keepJournal(journal, explained$, nav2.events$);
  explained$.subscribe(({ situation }) => episodes.see(situation));
  if (!parameters.enforce) node.log.warn(NOT_ENFORCING);

  return {
    events$: journal.events$,
    tallies$: episodes.tallies$,
    snapshot,
    isStandby,
    snapshotDue$,
    tick(isSteady, now) {
      tick++;
      if (latest && !isStandby()) {
        tracer.look(latest.situation.gate !== 'closed', now);
        repeatReports(latest.situation, tick);
      }
      episodes.tick(now);
      // In the same tick as the diagnostics, which take one too.
      if (tick % TICKS_PER_SNAPSHOT[isSteady ? 'steady' : 'otherwise'] === 1) snapshotDue$.next();
    },
    stoppedFor: () => episodes.stoppedFor(),
    traceCausesWith(take) {
      tracer.listen(take);
      tracer.blameOnly(recogniseEntries(node));
    },
    addDiagnostic: (diagnostic) => void moreDiagnostics.push(diagnostic),
    lookForBypass() {
      if (sendsVelocity)
        bypasses = findBypass(
          node.graph,
          parameters.cmd_vel_in_topic,
          parameters.cmd_vel_out_topic,
        );
    },
    finish() {
      meter.finishNow();
      episodes.finish(performance.now());
    },
  };
}
