import { createMetronome } from '../ros/metronome.js';
import type { RosNode } from '../ros/rosNode.js';
import { BOOL, encodeBool } from '../ros/stdMessages.js';
import type { Engine } from './engine/engine.js';

const FLUSH_MS = 200;
/** The controller holds the robot while this is false, or late by 0.35 s. */
const WATCHING = { topic: 'safety/watching', periodMs: 100 };

export interface HeartbeatOutput {
  /** Publishes each output that has changed, or whose period is over. */
  update(now: number): void;
  /** When the next period is over. */
  dueAt(): number;
  /** Publishes false, and waits until it is out. */
  close(): void;
}

/** Publishes the engine's outputs, and whether the monitor can vouch for them. */
export function createHeartbeatOutput(
  node: Pick<RosNode, 'publisher' | 'log'>,
  engine: Engine,
  period: number,
): HeartbeatOutput {
  const open = (topic: string) => ({ publisher: node.publisher(BOOL, topic), sent: false });
  const outputs = engine.outputs.map((heartbeat) => ({ heartbeat, ...open(heartbeat.topic) }));
  const watching = open(WATCHING.topic);
  const beats = createMetronome(period);
  const watchingBeats = createMetronome(WATCHING.periodMs);

  function send(output: ReturnType<typeof open>, value: boolean): void {
    output.sent = value;
    output.publisher.publishRaw(encodeBool(value));
  }

  return {
    update(now) {
      const isDue = beats.isDue(now);
      // In doubt it says nothing. If that lasts, the listeners' own age limits stop the robot.
      const certain = outputs.filter(({ heartbeat }) => !heartbeat.value || !heartbeat.isInDoubt);
      const changed = certain.filter(({ heartbeat, sent }) => sent !== heartbeat.value);
      for (const output of isDue ? certain : changed) send(output, output.heartbeat.value);
      const isWatching = engine.isWatching();
      if (watchingBeats.isDue(now) || isWatching !== watching.sent) send(watching, isWatching);

      for (const { topic, value, causes } of changed.map(({ heartbeat }) => heartbeat)) {
        if (value) node.log.info(`${topic} is true`);
        else
          node.log.warn(
            `${topic} is false: ${causes.map((it) => `${it.check}: ${it.text}`).join('; ')}`,
          );
      }
    },
    dueAt: () => Math.min(beats.dueAt(), watchingBeats.dueAt()),
    close() {
      for (const output of outputs) send(output, false);
      for (const { publisher } of outputs) publisher.flush(FLUSH_MS);
    },
  };
}
