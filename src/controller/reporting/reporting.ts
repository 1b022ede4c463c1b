import { distinctUntilChanged, map, share, type Observable } from 'rxjs';
import type { ControllerParameters } from '../../config/controllerSchema.js';
import type { Nav2 } from '../../nav2/nav2.js';
import type { DiagnosticStatus } from '../../ros/messages.js';
import type { RosNode } from '../../ros/rosNode.js';
import { createExplainer } from './explainer.js';
import type { Interlock } from '../../interlock/interlock.js';
import { createJournal } from './journal.js';
import type { LatchStore } from '../latchFile.js';
import type { Identity } from '../replicas/replicas.js';
import type { RestWatch } from '../restWatch.js';
import type { Speedometer } from './speedometer.js';
import { createStatusTopics } from './statusTopics.js';
import { createStopMeter } from './stopMeter.js';
import type { VelocityTopics } from '../velocityTopics.js';
import { diagnose, type Findings } from './diagnose.js';
import { findBypass, type Bypass } from '../findBypass.js';
import { keepJournal } from './keepJournal.js';
import { report, type Explained } from './report.js';
import type { Situation } from '../situation.js';
import { takeSnapshot } from './takeSnapshot.js';
import type { ControllerEvent, Snapshot } from '../../formats/telemetry.js';
import { timeStops } from './timeStops.js';

export interface Reporting {
  events$: Observable<ControllerEvent>;
  snapshot: () => Snapshot;
  addDiagnostic: (diagnostic: () => DiagnosticStatus) => void;
  lookForBypass: () => void;
  /** Writes the line of a stop that is still under way. */
  finish(): void;
}

export interface ReportingParts {
  node: RosNode;
  parameters: ControllerParameters;
  self: Identity;
  interlock: Interlock;
  nav2: Nav2;
  rest: RestWatch;
  velocity: VelocityTopics;
  latchStore: LatchStore;
  speeds: Record<'commanded' | 'gated' | 'measured', Speedometer>;
}

/** Everything that the controller says about itself. It only listens, so it decides nothing. */
export function createReporting(
  situations$: Observable<Situation>,
  ticks$: Observable<number>,
  parts: ReportingParts,
): Reporting {
  const { node, parameters, interlock, nav2, velocity, speeds } = parts;
  const { judge, replicas } = interlock;
  const journal = createJournal(node.log);
  const meter = createStopMeter(parameters, journal);
  const explain = createExplainer(nav2, judge);
  const inputs = judge.inputs.map((input) => ({ input, topic: node.resolve(input.rule.topic) }));
  const gateTopics = {
    inTopic: node.resolve(parameters.cmd_vel_in_topic),
    outTopic: node.resolve(parameters.cmd_vel_out_topic),
  };
  const moreDiagnostics: (() => DiagnosticStatus)[] = [];
  let bypasses: Bypass[] = [];
  let latest: Explained | undefined;

  function snapshot(): Snapshot {
    if (!latest) throw new Error('there is no snapshot before the first assessment');
    const now = performance.now();
    const gate = {
      ...gateTopics,
      commanded: speeds.commanded.read(now),
      gated: speeds.gated.read(now),
      measured: speeds.measured.read(now),
    };
    return takeSnapshot(
      latest,
      {
        self: parts.self,
        inputs,
        gate,
        nav2,
        replicas,
        events: journal.latest(),
        stops: meter.latest(),
      },
      now,
    );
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
        ...bypassesBy('listener'),
        ...when(
          parameters.enable_cmd_vel_filter && !velocity.hasListener(),
          `nobody listens to ${gateTopics.outTopic}`,
        ),
        ...when(
          parameters.odom_topic !== '' && !speeds.measured.read(now),
          `${parameters.odom_topic} is silent`,
        ),
      ],
      nav2Warnings: when(
        nav2.stack.mode() === 'direct' && manager?.settings()?.isBonded,
        `lifecycle_mode is direct, but ${manager?.name} has bonds on: each stop will make it reset Nav2`,
      ),
    };
  }

  const explained$ = situations$.pipe(
    // While the robot drives there is nothing new to say, and the relay should have the thread.
    distinctUntilChanged((a, b) => a.gate === 'autonomous' && b.gate === 'autonomous'),
    map((situation) => (latest = { situation, reasons: explain(situation) })),
    share(),
  );
  const sendsVelocity = parameters.enable_cmd_vel_filter;
  timeStops(explained$, {
    meter,
    rest: parts.rest,
    judge,
    log: node.log,
    sendsVelocity,
    nav2Events$: nav2.events$,
  });
  report(explained$, ticks$, {
    topics: createStatusTopics(node),
    journal,
    snapshot,
    diagnostics: (current) => [
      ...diagnose(current, findings()),
      ...moreDiagnostics.map((diagnostic) => diagnostic()),
    ],
    onStatePublished: () => meter.mark('state', performance.now()),
  });
  keepJournal(journal, explained$, nav2.events$);

  return {
    events$: journal.events$,
    snapshot,
    addDiagnostic: (diagnostic) => void moreDiagnostics.push(diagnostic),
    lookForBypass() {
      if (sendsVelocity)
        bypasses = findBypass(
          node.graph,
          parameters.cmd_vel_in_topic,
          parameters.cmd_vel_out_topic,
        );
    },
    finish: () => meter.finish(),
  };
}
