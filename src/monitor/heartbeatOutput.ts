import type { RosNode } from '../ros/rosNode.js';
import { HEARTBEATS, type Engine } from './engine/engine.js';

const FLUSH_MS = 200;

export interface HeartbeatOutput {
  /** Publishes both heartbeats if one has changed or their period is over. */
  update(now: number): void;
  /** Publishes false, and waits until it is out. */
  close(): void;
}

export function createHeartbeatOutput(
  node: RosNode,
  engine: Engine,
  period: number,
): HeartbeatOutput {
  const outputs = HEARTBEATS.map((name) => ({
    name,
    publisher: node.publisher('std_msgs/msg/Bool', `${name}/heartbeat`),
    sent: false,
  }));
  let dueAt = -Infinity;

  return {
    update(now) {
      const isDue = now >= dueAt;
      // Counted from the time that was due, so that the rate does not drift with the tick.
      if (isDue) dueAt = now - dueAt < period ? dueAt + period : now + period;
      const changed = outputs.filter(({ name, sent }) => sent !== engine.heartbeats[name].value);
      for (const output of isDue ? outputs : changed) {
        output.sent = engine.heartbeats[output.name].value;
        output.publisher.publish({ data: output.sent });
      }
      for (const { name, sent } of changed) {
        const causes = engine.blocking(name).map(({ config }) => config.name);
        const cause = causes.join(', ') || (engine.isPaused ? 'paused' : 'overridden');
        if (sent) node.log.info(`${name}/heartbeat is true`);
        else node.log.warn(`${name}/heartbeat is false: ${cause}`);
      }
    },
    close() {
      for (const { publisher } of outputs) publisher.publish({ data: false });
      for (const { publisher } of outputs) publisher.flush(FLUSH_MS);
    },
  };
}
