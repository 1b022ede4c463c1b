import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { defaultsOf } from '../../src/config/parameter.js';
import { loadCodec } from '../../src/ros/loadCodec.js';
import { LATCHED, RELIABLE } from '../../src/ros/rosNode.js';
import { summarise } from '../summarise.js';
import { inLab, samplesOf } from './inLab.js';
import { scaled, type Measurement } from './measurement.js';

export const flood: Measurement = (report, options) =>
  inLab(async (lab) => {
    lab.startYardstick();
    await lab.startOurs();
    const driver = lab.startDriver('stop', scaled(50, options), 'c', 'ours');
    await lab.sandbox.until('the driver', () => driver.stdout().includes('measuring'), 120_000);
    lab.sandbox.spawn([
      'python3',
      resolve('test/e2e/controller/flood.py'),
      'ours/warning/heartbeat',
    ]);
    const [zero] = report.table('Fault to zero while another input is flooded', {
      controller: (await samplesOf(driver)).get('ours/zero'),
    });
    report.atMost('slowest', zero.max / 1000, 50, 'ms');
  });

/** A long drive's list of goals comes at 10 Hz, and a tool reads every parameter as often. */
export const bulk: Measurement = (report, options) =>
  inLab(async (lab) => {
    lab.startYardstick();
    await lab.startOurs();
    const probe = await lab.sandbox.node('probe', 'ours');
    const type = 'action_msgs/msg/GoalStatusArray';
    const goals = probe.publisher(type, 'follow_path/_action/status', LATCHED);
    const finished = loadCodec(type).encode({
      status_list: Array.from({ length: 1000 }, () => ({ status: 6 })),
    });
    const names = Object.keys(defaultsOf(controllerSchema));
    const reader = probe.client(
      'rcl_interfaces/srv/GetParameters',
      'safety_controller/get_parameters',
    );
    let replies = 0;
    lab.sandbox.every(100, () => {
      goals.publishRaw(finished);
      void reader.call({ names }, 1000).then(
        () => replies++,
        () => {},
      );
    });
    const samples = await lab.drive('stop', scaled(50, options), 'c', 'ours');
    if (replies === 0 || goals.subscriberCount() === 0) throw new Error('the load did not arrive');
    const [zero] = report.table('Fault to zero beside 1,000 listed goals and parameter dumps', {
      controller: samples.get('ours/zero'),
    });
    report.atMost('slowest', zero.max / 1000, 50, 'ms');
  });

export const failover: Measurement = async (report, options) => {
  const took = { SIGKILL: [] as number[], SIGSTOP: [] as number[] };
  for (let run = 0; run < scaled(12, options); run++) {
    const signal = run % 2 ? 'SIGSTOP' : 'SIGKILL';
    await inLab(async (lab) => {
      const leader = lab.startBareController('ours');
      lab.startBareController('ours', { priority: -1 }, ['-r', '__node:=spare']);
      const probe = await lab.sandbox.node();
      const driver = lab.startDriver('steady', 2000, 'ours');
      const zeros: number[] = [];
      probe.subscribe(
        'geometry_msgs/msg/Twist',
        'ours/cmd_vel_filtered',
        RELIABLE,
        ({ linear }) => linear.x === 0 && zeros.push(performance.now()),
      );
      await lab.sandbox.until(
        'driving',
        () =>
          driver.stdout().includes('measuring') &&
          probe.graph.publishersOf('ours/cmd_vel_filtered').length === 2,
        120_000,
      );
      await sleep(Math.random() * 100);
      zeros.length = 0;
      leader.signal(signal);
      const since = performance.now();
      took[signal].push(((await lab.sandbox.until('a zero', () => zeros[0])) - since) * 1000);
    });
  }
  report.table("From the leader's end to the standby's zero", took);
  report.atMost('slowest', summarise(Object.values(took).flat()).max / 1000, 200, 'ms');
};
