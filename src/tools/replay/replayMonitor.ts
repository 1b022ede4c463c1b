import { writeCauseReport } from '../../formats/causes.js';
import { createProbe } from '../../monitor/checks/probe.js';
import type { Senses } from '../../monitor/checks/senses.js';
import { createCheck, type Check } from '../../monitor/engine/check.js';
import { createEngine } from '../../monitor/engine/engine.js';
import type { Heartbeat } from '../../monitor/engine/heartbeat.js';
import type { Navigation } from '../../monitor/engine/navigation.js';
import { createHeartbeatOutput } from '../../monitor/heartbeatOutput.js';
import { followDiagnostics } from '../../monitor/senses/followDiagnostics.js';
import { createPauseWatch } from '../../monitor/senses/pauseWatch.js';
import type { DiagnosticStatus } from '../../ros/messages.js';
import { chooseChecks } from './chooseChecks.js';
import { MONITOR, type MonitorSetup } from './configuration.js';
import { measureCheck } from './measureCheck.js';
import { DISCOVERY_MS, type Player } from './player.js';
import type { RecordedDiagnostics } from './recordedDiagnostics.js';
import { createRecordedTaps } from './recordedTaps.js';
import type { Judged, LeftOut } from './result.js';
import { unconnectedNode } from './unconnectedNode.js';

/** However much arrives, rounds are this far apart. */
const LEAST_GAP_MS = 20;
/** What a `blind` check looks at once it sees nothing. */
const MAP_TOPICS = ['map', 'tf', 'tf_static'];

export interface MonitorSurroundings {
  navigation: () => Navigation;
  recorded: RecordedDiagnostics;
  /** In milliseconds; 0 without a simulator. */
  simTime: () => number;
  /** These two take the place of DDS. */
  publish: (topic: string, bytes: Buffer) => void;
  report: (status: DiagnosticStatus) => void;
  warn: (text: string) => void;
}

export interface ReplayedMonitor {
  /** The full names of its Bools. */
  outputs: readonly string[];
  leftOut: LeftOut[];
  lacksTopics: boolean;
  /** Returns when it must run again. */
  round(now: number): number;
  /** The checks in fault that drop none of these Bools. */
  faultsBeside(topics: readonly string[]): Check[];
  judged(): Judged[];
}

const isInFault = ({ isFault, hasBeenHealthy, reading }: Check, now: number): boolean =>
  isFault && (hasBeenHealthy || reading.isCertain === true || now >= DISCOVERY_MS);

const notInABag = (): never => {
  throw new Error('a bag cannot tell');
};

/** The monitor's engine on a bag's clock. It is given no reactions. */
export function replayMonitor(
  { config, parameters, resolve }: MonitorSetup,
  player: Player,
  { navigation, recorded, simTime, publish, report, warn }: MonitorSurroundings,
): ReplayedMonitor {
  const engine = createEngine([], {
    riseAfter: parameters.safe_operation_timeout * 1000,
    isAutomatic: parameters.auto_safety_tagging,
  });
  let ranAt = -Infinity;
  /** The full names of the Bools that are neither up nor in fault yet, and so say nothing. */
  const starting = new Map<string, Heartbeat>();
  const node = unconnectedNode(MONITOR, (topic, bytes) => {
    if (!starting.has(resolve(topic))) publish(resolve(topic), bytes);
  });
  const taps = createRecordedTaps(player, resolve, () => player.wakeBy(ranAt + LEAST_GAP_MS));
  const { checks, leftOut, lacksTopics } = chooseChecks(
    config.checks,
    player,
    taps,
    resolve,
    recorded,
  );
  const diagnostics = followDiagnostics(node, taps.watch, config, recorded.owners);
  const pauses = createPauseWatch();
  const senses: Senses = {
    watch: taps.watch,
    resolve,
    warn,
    rosTime: () => simTime() || player.wallTime(),
    navigation,
    diagnostic: diagnostics.diagnostic,
    diagnosticDoubt: diagnostics.diagnosticDoubt,
    forgetLostDiagnostics: diagnostics.forgetLostDiagnostics,
    findNode: notInABag,
    lifecycleState: notInABag,
    host: notInABag,
    run: notInABag,
  };
  const meters = checks.map(({ config: each, topic }) => {
    const check = createCheck(each, () => createProbe(each, senses), 0);
    engine.add(check);
    if (each.type === 'blind' && each.open_space) for (const name of MAP_TOPICS) taps.keep(name);
    return { check, ...measureCheck(check, topic, player) };
  });
  const heartbeats = createHeartbeatOutput(node, engine, 1000 / parameters.safety_pub_rate);
  const outputs = [...engine.outputs, engine.onTime].map((output) => ({
    output,
    topic: resolve(output.topic),
    explained: output.causes,
  }));
  for (const output of engine.outputs) starting.set(resolve(output.topic), output);

  return {
    outputs: outputs.map(({ topic }) => topic),
    leftOut,
    lacksTopics,
    judged: () => meters.map(({ sumUp }) => sumUp()),

    round(now) {
      ranAt = now;
      const pausedSince = simTime() > 0 ? pauses.look(simTime(), now, 0) : undefined;
      taps.poll();
      engine.step(now, { navigation: navigation(), pausedSince });
      // A recording begins in mid-run, so the first rise does not wait: that would hide its first faults.
      for (const [topic, output] of starting)
        if (output.override(true) || output.checks.some((check) => isInFault(check, now)))
          starting.delete(topic);
      for (const each of outputs) {
        const { value, causes } = each.output;
        if (causes === each.explained || starting.has(each.topic)) continue;
        each.explained = causes;
        const { topic } = each;
        report(writeCauseReport(MONITOR, { type: 'heartbeat', topic, value, causes: [...causes] }));
      }
      heartbeats.update(now);
      diagnostics.update(now, pausedSince);
      for (const { check, see } of meters)
        see(isInFault(check, now) || check.holdingFor !== undefined, now);
      return Math.min(heartbeats.dueAt(), engine.dueAt(now));
    },

    faultsBeside: (topics) =>
      engine.checks.filter(
        (check) =>
          isInFault(check, ranAt) &&
          !engine.outputs.some(
            (output) => output.checks.includes(check) && topics.includes(resolve(output.topic)),
          ),
      ),
  };
}
