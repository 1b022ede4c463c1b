import type { ValuesOf } from '../config/parameter.js';
import { toMilliseconds } from '../ros/messages.js';
import type { Closable, RosNode } from '../ros/rosNode.js';
import { createProbe } from './checks/probe.js';
import type { Senses } from './checks/senses.js';
import type { MonitorConfig } from './config/index.js';
import { createHeartbeatOutput } from './heartbeatOutput.js';
import { createReporter } from './reporter.js';
import { createCheck } from './engine/check.js';
import { createEngine } from './engine/engine.js';
import type { monitorParameters } from './monitorParameters.js';
import { createReactor } from './reactions/reactor.js';
import { createArrivalClock } from './senses/arrivalClock.js';
import { createTaps } from './senses/taps.js';
import { followController } from './senses/followController.js';
import { followDiagnostics } from './senses/followDiagnostics.js';
import { followNodes } from './senses/followNodes.js';
import { serveControls } from './serveControls.js';
import { serveWatchdogs } from './serveWatchdogs.js';
import { startWorker } from './worker/startWorker.js';

/** A fault is found at most this long after it is there to find. */
const TICK_MS = 10;

/** Wires the engine to a node. `rosArgs` are handed on to the node that runs reactions. */
export async function startMonitor(
  node: RosNode,
  config: MonitorConfig,
  parameters: ValuesOf<typeof monitorParameters>,
  rosArgs: readonly string[],
): Promise<Closable> {
  const engine = createEngine(config.reactions, {
    riseAfter: parameters.safe_operation_timeout * 1000,
    isAutomatic: parameters.auto_safety_tagging,
  });
  const worker = await startWorker(node, config, rosArgs);
  const taps = createTaps(node);
  const diagnostics = followDiagnostics(node, taps.watch, config);
  const heartbeats = createHeartbeatOutput(node, engine, 1000 / parameters.safety_pub_rate);
  const reporter = createReporter(node, engine);
  const react = createReactor(node.log, worker.run);
  const senses: Senses = {
    ...followNodes(node, config.checks),
    watch: taps.watch,
    resolve: (name) => node.resolve(name),
    rosTime: () => toMilliseconds(node.now()),
    navigation: followController(taps.watch),
    diagnostic: diagnostics.diagnostic,
    run: worker.run,
  };

  let isRunning = false;
  const clock = createArrivalClock(performance.now());

  function tick(): void {
    if (!isRunning) return;
    const now = performance.now();
    const { earliest, isCatchingUp } = clock.poll(now);
    taps.poll(earliest, now);
    if (isCatchingUp) for (const check of engine.checks) check.forgiveStall(now);
    const { changed, due } = engine.step(now, senses.navigation(now));
    heartbeats.update(now);

    // Only now, with the heartbeats out, comes what may take time.
    reporter.update(changed, now);
    for (const { trigger, check } of due) void react(trigger, check);
    diagnostics.update(now);
    taps.refresh(now);
  }

  await serveControls(node, engine, tick);
  const addWatchdog = serveWatchdogs(node, engine, taps.watch, tick);
  for (const check of config.checks) {
    if (check.type === 'watchdog') addWatchdog(check);
    else
      engine.checks.push(createCheck(check, () => createProbe(check, senses), performance.now()));
  }
  isRunning = true;
  const timer = setInterval(tick, TICK_MS);

  return {
    close() {
      if (!isRunning) return;
      isRunning = false;
      clearInterval(timer);
      heartbeats.close();
      worker.close();
      taps.close();
    },
  };
}
