import type { DiagnosticStatus } from '../ros/messages.js';
import { LATCHED, RELIABLE, type RosNode } from '../ros/rosNode.js';
import type { Check } from './engine/check.js';
import type { Engine } from './engine/engine.js';
import { toStatus } from './toStatus.js';

const ARRAY = 'diagnostic_msgs/msg/DiagnosticArray';
const REPORT_EVERY_MS = 1000;
const LEAST_GAP_MS = 100;
/** Of one tick, so that a storm of changes cannot hold up the next heartbeat. */
const EVENT_BUDGET_MS = 2;
const MAX_WAITING_EVENTS = 10_000;

export interface Reporter {
  update(changed: readonly Check[], now: number): void;
}

/** Publishes every check on /diagnostics and `~/status`, and each change on `~/events` and the log. */
export function createReporter(node: RosNode, engine: Engine): Reporter {
  const arrays = [
    node.publisher(ARRAY, '/diagnostics'),
    node.publisher(ARRAY, '~/status', LATCHED),
  ];
  const events = node.publisher('diagnostic_msgs/msg/DiagnosticStatus', '~/events', {
    ...RELIABLE,
    depth: 1000,
  });
  const waiting: { status: DiagnosticStatus; log?: () => void }[] = [];
  let reportedAt = -Infinity;
  let hasNews = false;

  function logLine({ config, reading, isFault }: Check): () => void {
    const calm = reading.level === 'OK' ? 'info' : 'warn';
    const level = isFault && config.severity !== 'info' ? 'error' : calm;
    const detail = reading.reason === 'healthy' ? '' : `: ${reading.reason}`;
    const name = config.name.includes(' ') ? `"${config.name}"` : config.name;
    return () => node.log[level](`${name} is ${reading.level}${detail}`);
  }

  return {
    update(changed, now) {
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
      const status = engine.checks.map((check) => toStatus(node.name, check, now));
      for (const publisher of arrays) publisher.publish({ header: { stamp: node.now() }, status });
    },
  };
}
