import type { ValuesOf } from '../config/parameter.js';
import { CAUSES_TOPIC } from '../formats/causes.js';
import { createStallDetector, type StallDetector } from '../interlock/stallDetector.js';
import { toMilliseconds } from '../ros/messages.js';
import type { RosNode } from '../ros/rosNode.js';
import { createProbe } from './checks/probe.js';
import type { Senses } from './checks/senses.js';
import type { MonitorConfig } from './config/index.js';
import { createCheck } from './engine/check.js';
import { createEngine } from './engine/engine.js';
import { createHeartbeatOutput } from './heartbeatOutput.js';
import { createLatchKeeper, defaultMonitorLatchPath } from './latchKeeper.js';
import { dependsOnNavigation } from './monitorAccess.js';
import type { monitorParameters } from './monitorParameters.js';
import { createReactor } from './reactions/reactor.js';
import { reportDenial } from './reportDenial.js';
import { createReporter } from './reporter.js';
import { createRounds } from './rounds.js';
import { followController } from './senses/followController.js';
import { followDiagnostics } from './senses/followDiagnostics.js';
import { followNodes } from './senses/followNodes.js';
import { createHostReader } from './senses/hostReader.js';
import { createPauseWatch } from './senses/pauseWatch.js';
import { ALL_OURS, createStatusOwners } from './senses/statusOwners.js';
import { createTaps, URGENT_MS } from './senses/taps.js';
import { serveControls } from './serveControls.js';
import { serveWatchdogs } from './serveWatchdogs.js';
import { startWorker } from './worker/startWorker.js';

export interface Monitor {
  /** Publishes false at once. It resolves when the latches are on the disk. */
  close(): Promise<void>;
}

/** Wires the engine to a node. `rosArgs` are handed on to the node that runs reactions. */
export async function startMonitor(
  node: RosNode,
  config: MonitorConfig,
  parameters: ValuesOf<typeof monitorParameters>,
  rosArgs: readonly string[],
): Promise<Monitor> {
  const engine = createEngine(config.reactions, {
    riseAfter: parameters.safe_operation_timeout * 1000,
    isAutomatic: parameters.auto_safety_tagging,
  });
  const worker = await startWorker(node, config, rosArgs);
  const rounds = createRounds(node, round);
  const taps = createTaps(node, rounds.runSoon);
  const isAlone = parameters.monitor_is_alone;
  const { robotsAt, foundNodes, ...nodes } = followNodes(node, config.checks, isAlone);
  const owners = isAlone
    ? ALL_OURS
    : createStatusOwners(node, node.resolve(CAUSES_TOPIC), robotsAt);
  const diagnostics = followDiagnostics(node, taps.watch, config, owners);
  const reporter = createReporter(node, engine);
  const react = createReactor(node.log, worker.run);
  const latchPath =
    parameters.monitor_latch_file || defaultMonitorLatchPath(node.namespace, node.name);
  const latches = createLatchKeeper(latchPath, node.log);
  const pauses = parameters.use_sim_time ? createPauseWatch() : undefined;
  const senses: Senses = {
    ...nodes,
    watch: taps.watch,
    resolve: (name) => node.resolve(name),
    warn: node.log.warn,
    rosTime: () => toMilliseconds(node.now()),
    navigation: config.checks.some(dependsOnNavigation)
      ? followController(taps.watch)
      : () => 'unknown',
    diagnostic: diagnostics.diagnostic,
    diagnosticDoubt: diagnostics.diagnosticDoubt,
    forgetLostDiagnostics: diagnostics.forgetLostDiagnostics,
    host: createHostReader(),
    run: worker.run,
  };
  const lookForDenial = reportDenial(node, engine, config, parameters, foundNodes);
  let stalls: StallDetector | undefined;

  function round(now: number): number {
    stalls ??= createStallDetector(now);
    const stall = stalls.look(now);
    const stalledSince = stalls.backlogSince(now);
    const pausedSince = pauses?.look(senses.rosTime(), now, stall);
    taps.poll(now, stalledSince);
    lookForDenial(now);
    const navigation = senses.navigation(now);
    const { changed, due } = engine.step(now, { navigation, stalledSince, pausedSince });
    heartbeats.update(now);

    // Only now, with the heartbeats out, comes what may take time.
    reporter.update(changed, now);
    latches.update(engine.checks, now);
    for (const { trigger, check } of due) void react(trigger, check);
    diagnostics.update(now, pausedSince);
    taps.refresh(now);
    const pollAt = taps.needsPolling() ? now + URGENT_MS : Infinity;
    return Math.min(pollAt, heartbeats.dueAt(), engine.dueAt(now));
  }

  await serveControls(node, engine, latches, rounds.runNow);
  const addWatchdog = serveWatchdogs(node, engine, taps.watch, latches, rounds.runNow);
  for (const each of config.checks) {
    if (each.type === 'watchdog') {
      addWatchdog(each);
      continue;
    }
    const check = createCheck(each, () => createProbe(each, senses), performance.now());
    latches.restore(check);
    engine.add(check);
  }
  const heartbeats = createHeartbeatOutput(node, engine, 1000 / parameters.safety_pub_rate);
  rounds.start();

  return {
    close() {
      if (rounds.stop()) {
        heartbeats.close();
        reporter.close();
        worker.close();
        taps.close();
      }
      return latches.flush();
    },
  };
}
