import { setTimeout as sleep } from 'node:timers/promises';
import { LATCHED } from '../../src/ros/rosNode.js';
import { readUsage } from '../readUsage.js';
import { inLab } from './inLab.js';
import { scaled, type Measurement } from './measurement.js';

export const cost: Measurement = (report, options) =>
  inLab(async (lab) => {
    const probe = await lab.sandbox.node();
    const starts: number[] = [];
    for (let run = 0; run < scaled(10, options); run++) {
      let publishedAt = 0;
      const topic = `start${run}/safety_controller/state`;
      probe.subscribe(
        'std_msgs/msg/String',
        topic,
        LATCHED,
        (_, { sentAt }) => (publishedAt ||= sentAt),
      );
      const startedAt = Date.now();
      const controller = lab.startBareController(`start${run}`, {
        lifecycle_mode: 'auto',
        heartbeat_timeout: 60,
      });
      starts.push(((await lab.sandbox.until('a state', () => publishedAt)) - startedAt) * 1000);
      await controller.stop();
    }
    probe.close();
    const [start] = report.table('Cost', { 'start to first state': starts });
    report.atMost('slowest start', start.max / 1e6, 1, 's');

    const { pid } = await lab.startOurs();
    const seconds = scaled(60, options);
    const driver = lab.startDriver('steady', 20 * (seconds + 20), 'ours');
    await lab.sandbox.until('steady driving', () => driver.stdout().includes('measuring'), 120_000);
    await sleep(15_000);
    const before = readUsage(pid);
    await sleep(seconds * 1000);
    const after = readUsage(pid);
    report.atMost(
      'CPU at 20 Hz',
      (after.cpuMs - before.cpuMs) / (seconds * 10),
      2.5,
      '% of a core',
    );
    report.atMost('resident memory', after.residentMb, 110, 'MB');
  });
