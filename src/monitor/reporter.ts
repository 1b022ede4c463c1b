import { CAUSES_TOPIC, writeCauseReport } from '../formats/causes.js';
import type { DiagnosticStatus } from '../ros/messages.js';
import { LATCHED, RELIABLE, type RosNode } from '../ros/rosNode.js';
import type { Check } from './engine/check.js';
import type { Engine } from './engine/engine.js';
import { ownCause, type Heartbeat } from './engine/heartbeat.js';
import { listChecks } from './listChecks.js';
import { toStatus } from './toStatus.js';

const ARRAY = 'diagnostic_msgs/msg/DiagnosticArray';
const REPORT_EVERY_MS = 1000;
const LEAST_GAP_MS = 100;
/** Of one tick, so that a storm of changes cannot hold up the next heartbeat. */
const EVENT_BUDGET_MS = 2;
const MAX_WAITING_EVENTS = 10_000;
const FLUSH_MS = 100;

export interface Reporter {
  update(changed: readonly Check[], now: number): void;
  /** Says that the outputs are false because the monitor ends. */
  close(): void;
}

/**
 * Publishes every check on /diagnostics and `~/status`, each change on `~/events` and the log, and
 * on /diagnostics why an output is false.
 */
export function createReporter(node: RosNode, engine: Engine): Reporter {
  const diagnostics = node.publisher(ARRAY, CAUSES_TOPIC);
  const latest = node.publisher(ARRAY, '~/status', LATCHED);
  const events = node.publisher('diagnostic_msgs/msg/DiagnosticStatus', '~/events', {
    ...RELIABLE,
    depth: 1000,
  });
  const updateList = listChecks(node, engine);
  const waiting: { status: DiagnosticStatus; log?: () => void }[] = [];
  let reportedAt = -Infinity;
  let hasNews = false;

  const outputs = (): readonly Heartbeat[] =>
    engine.onTime.checks.length > 0 ? [...engine.outputs, engine.onTime] : engine.outputs;

  /** What each output's causes were when they were last sent. */
  const explained = new Map<Heartbeat, Heartbeat['causes']>();

  const explain = ({ topic, value, causes }: Pick<Heartbeat, 'topic' | 'value' | 'causes'>) =>
    writeCauseReport(node.name, {
      type: 'heartbeat',
      topic: node.resolve(topic),
      value,
      causes: [...causes],
    });

  function diagnose(status: DiagnosticStatus[]): void {
    diagnostics.publish({ header: { stamp: node.now() }, status });
  }

  function logLine({ config, reading, isFault, isLatched }: Check): () => void {
    const calm = reading.level === 'OK' ? 'info' : 'warn';
    const level = isFault && config.severity !== 'info' ? 'error' : calm;
    const detail = reading.reason === 'healthy' ? '' : `: ${reading.reason}`;
    const latch = isFault && isLatched ? '; this stays until it is acknowledged' : '';
    const name = config.name.includes(' ') ? `"${config.name}"` : config.name;
    return () => node.log[level](`${name} is ${reading.level}${detail}${latch}`);
  }

  return {
    update(changed, now) {
      const news = outputs().filter((output) => explained.get(output) !== output.causes);
      for (const output of news) explained.set(output, output.causes);
      if (news.length > 0) diagnose(news.map(explain));

      for (const check of changed) {
        hasNews = true;
        const log = check.config.log ? logLine(check) : undefined;
        if (waiting.push({ status: toStatus(node.name, check, now), log }) > MAX_WAITING_EVENTS) {
          waiting.shift();
        }
      }
      const deadline = performance.now() + EVENT_BUDGET_MS;
      for (let event = waiting.shift(); event; event = waiting.shift()) {
        events.publish(event.status);
        event.log?.();
        if (performance.now() > deadline) break;
      }

      if (now - reportedAt < (hasNews ? LEAST_GAP_MS : REPORT_EVERY_MS)) return;
      [reportedAt, hasNews] = [now, false];
      updateList();
      const status = engine.checks.map((check) => toStatus(node.name, check, now));
      latest.publish({ header: { stamp: node.now() }, status });
      diagnose([...status, ...outputs().map(explain)]);
    },

    close() {
      const exit = ownCause('monitor_exit', 'the monitor has ended');
      const last = engine.outputs.map(({ topic, causes }) => ({
        topic,
        value: false,
        causes: [...causes, exit],
      }));
      diagnose(last.map(explain));
      diagnostics.flush(FLUSH_MS);
    },
  };
}
