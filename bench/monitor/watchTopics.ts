import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadCodec } from '../../src/ros/loadCodec.js';
import { RELIABLE } from '../../src/ros/rosNode.js';
import { createSandbox } from '../../src/sim/sandbox/sandbox.js';
import { readUsage } from '../readUsage.js';

const MEASURE_MS = 5000;
const VICTIM_TIMEOUT_MS = 200;

export interface Load {
  topics: number;
  rate: number;
  type: string;
  message?: object;
  /** More keys for each check. */
  check?: object;
  /** How often to let one more topic die. */
  deaths?: number;
}

/** Runs the real monitor against real publishers, and measures it from outside. */
export async function watchTopics({ topics, rate, type, message = {}, check, deaths = 0 }: Load) {
  const box = await createSandbox();
  try {
    const node = await box.node('load');
    const bytes = loadCodec(type).encode(message);
    const names = Array.from({ length: topics }, (_, index) => `topic_${index}`);
    const publishers = names.map((name) => node.publisher(type, name));

    // Spread over the period, as independent publishers are.
    const start = performance.now();
    let sent = 0;
    box.every(2, () => {
      const due = Math.floor(((performance.now() - start) * rate * topics) / 1000);
      sent = Math.max(sent, due - 5 * topics);
      for (; sent < due; sent++) publishers[sent % topics]?.publishRaw(bytes);
    });

    const beats = { safety: { value: false, at: 0 }, warning: { value: false, at: 0 } };
    let drops = 0;
    for (const name of ['safety', 'warning'] as const) {
      node.subscribe('std_msgs/msg/Bool', `${name}/heartbeat`, RELIABLE, ({ data }, { sentAt }) => {
        if (data === beats[name].value) return;
        // When it went on the wire: this process is too busy publishing to time its arrival.
        beats[name] = { value: data, at: sentAt - performance.timeOrigin };
        if (!data && name === 'warning') drops++;
      });
    }

    const common = { type: 'topic', severity: 'warning', timeout: 1, log: false };
    const checks = [
      ...names.map((name) => ({
        ...common,
        name,
        topic: name,
        ...(check ?? { rate, margin: 0.3 }),
      })),
      {
        ...common,
        name: 'victim',
        topic: 'victim',
        severity: 'safety',
        timeout: VICTIM_TIMEOUT_MS / 1000,
      },
    ];
    const victim = node.publisher('std_msgs/msg/Empty', 'victim');
    const file = join(box.home, 'monitor.yaml');
    writeFileSync(file, JSON.stringify({ checks }));
    const { pid } = box.start([
      'monitor',
      '--config',
      file,
      '--ros-args',
      '-p',
      'safe_operation_timeout:=0',
    ]);
    await box.until('every topic to be healthy', () => beats.warning.value, 20_000);
    await sleep(1000);

    const before = { cpu: readUsage(pid).cpuMs, at: performance.now(), drops };
    await sleep(MEASURE_MS);
    const cores = (readUsage(pid).cpuMs - before.cpu) / (performance.now() - before.at);
    const falseAlarms = drops - before.drops;

    const lateness: number[] = [];
    while (lateness.length < deaths) {
      let lastAt = 0;
      const stop = box.every(23, () => {
        lastAt = performance.now();
        victim.publish({});
      });
      await box.until('the heartbeat to rise', () => beats.safety.value, 5000);
      await sleep(30 + Math.random() * 50);
      stop();
      await box.until('the heartbeat to fall', () => !beats.safety.value, 5000);
      lateness.push(beats.safety.at - lastAt - VICTIM_TIMEOUT_MS);
    }
    return {
      cores,
      megabytes: readUsage(pid).peakMb,
      falseAlarms,
      lateness: lateness.sort((a, b) => a - b),
    };
  } finally {
    await box.close();
  }
}
