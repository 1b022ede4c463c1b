import { LATCHED } from '../../src/ros/rosNode.js';
import { inLab } from './inLab.js';
import { scaled, type Measurement } from './measurement.js';

export const startUp: Measurement = (report, options) =>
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
    const [start] = report.table('Start-up', { 'start to first state': starts });
    report.atMost('slowest start', start.max / 1e6, 1, 's');
  });
