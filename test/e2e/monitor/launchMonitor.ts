import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LATCHED } from '../../../src/ros/rosNode.js';
import { record, sandboxFor } from '../../support/index.js';

const LEVELS = ['OK', 'WARN', 'ERROR', 'STALE'];

/** A sandbox with a node to play the robot, and the means to start a monitor and to read it. */
export async function launchMonitor(context) {
  const box = await sandboxFor(context);
  const node = await box.node('robot');
  const safety = record(node, 'std_msgs/msg/Bool', 'safety/heartbeat');
  const warning = record(node, 'std_msgs/msg/Bool', 'warning/heartbeat');
  const events = record(node, 'diagnostic_msgs/msg/DiagnosticStatus', 'safety_monitor/events');
  const reports = record(
    node,
    'diagnostic_msgs/msg/DiagnosticArray',
    'safety_monitor/status',
    LATCHED,
  );

  const status = (name) =>
    reports.at(-1)?.status.find((it) => it.name === `safety_monitor: ${name}`);

  function write(name, text) {
    writeFileSync(join(box.home, name), text, { mode: 0o755 });
    return join(box.home, name);
  }

  return {
    box,
    node,
    safety,
    events,
    status,
    write,
    start: (yaml) =>
      box.start([
        ...['monitor', '--config', write('monitor.yaml', yaml)],
        ...['--ros-args', '-p', 'safe_operation_timeout:=0.2'],
      ]),
    reaches: (name, level, reason = /./) =>
      box.until(
        () => `${name} to be ${level} with ${reason}, not ${JSON.stringify(status(name))}`,
        () => LEVELS[status(name)?.level] === level && reason.test(status(name).message),
      ),
    beats: (safe, unwarned) =>
      box.until(
        `the heartbeats to be ${safe} and ${unwarned}`,
        () => safety.at(-1)?.data === safe && warning.at(-1)?.data === unwarned,
      ),
    /** Publishes what `next` gives, every 50 ms, until the returned function is called. */
    async stream(type, topic, next = () => ({}), qos = undefined) {
      const publisher = node.publisher(type, topic, qos);
      return box.every(50, () => publisher.publish(next()));
    },
    async call(type, name, request = {}) {
      const client = node.client(type, name);
      await box.until(name, () => client.isReady());
      return client.call(request, 20_000);
    },
  };
}
