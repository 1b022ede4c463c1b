import { inLab } from './inLab.js';
import { scaled, type Measurement } from './measurement.js';

export const relay =
  (isLoaded: boolean): Measurement =>
  (report, options) =>
    inLab(async (lab) => {
      lab.startRclpyGate();
      if (options.twistMux) lab.startTwistMux(options.twistMux);
      lab.startYardstick();
      await lab.startOurs();
      if (isLoaded) lab.loadAllCores();
      const samples = await lab.drive(
        'relay',
        scaled(4000, options),
        'c',
        'ours',
        'rclpy',
        ...(options.twistMux ? ['twist_mux'] : []),
      );
      const [c, ours, rclpy] = report.table(
        `Relay round trip${isLoaded ? ', all cores loaded' : ''}`,
        {
          'C relay': samples.get('c/relay'),
          controller: samples.get('ours/relay'),
          'rclpy gate': samples.get('rclpy/relay'),
          twist_mux: samples.get('twist_mux/relay'),
        },
        true,
      );
      report.atMost('p50 against C', ours.p50 / c.p50, 1.5, 'times');
      report.atMost('p99 against C', ours.p99 / c.p99, 1.5, 'times');
      const percentiles = Array.from({ length: 99 }, (_, index) => (index + 1) / 100);
      report.atMost(
        'against rclpy, worst of p1 to p99',
        Math.max(...percentiles.map((share) => ours.at(share) / rclpy.at(share))),
        1,
        'times',
      );
      report.atMost('lost', ours.lost, 0, 'commands');
    });

export const burst: Measurement = (report, options) =>
  inLab(async (lab) => {
    await lab.startOurs();
    const all = (await lab.drive('burst', scaled(60_000, options), 'ours')).get('ours/burst') ?? [];
    const sixth = Math.ceil(all.length / 6);
    const [whole, first, last] = report.table('Commands at 1 kHz', {
      all,
      'first sixth': all.slice(0, sixth),
      'last sixth': all.slice(-sixth),
    });
    report.atMost('lost', whole.lost, 0, 'commands');
    report.atMost('last p50 against first', last.p50 / first.p50, 1.2, 'times');
  });

export const tenTimes: Measurement = async (report, options) => {
  const run = (
    surroundings: { servers: number; bystanders: number } | undefined,
    robots: number,
  ): Promise<(number[] | undefined)[]> =>
    inLab(async (lab) => {
      const others = Array.from({ length: robots - 1 }, (_, index) => `robot${index}`);
      lab.startYardstick();
      for (const name of others) lab.startBareController(name);
      await lab.startOurs({}, surroundings);
      const relayed = await lab.drive('relay', scaled(3000, options), 'c', 'ours', '--', ...others);
      const stopped = await lab.drive('stop', scaled(50, options), 'c', 'ours', '--', ...others);
      return [
        relayed.get('ours/relay'),
        relayed.get('c/relay'),
        stopped.get('ours/zero'),
        stopped.get('ours/cancel'),
      ];
    });
  const [usual] = await run(undefined, 1);
  const [large, yardstick, zeros, cancels] = await run({ servers: 30, bystanders: 200 }, 10);
  const [before, after, , zero, cancel] = report.table('30 servers, 200 more nodes, 10 robots', {
    'relay, usual size': usual,
    relay: large,
    'C relay': yardstick,
    'fault to zero': zeros,
    'fault to cancel': cancels,
  });
  report.atMost("the relay's p99 against the usual", after.p99 / before.p99, 2, 'times');
  report.atMost('slowest zero', zero.max / 1000, 50, 'ms');
  report.atMost('slowest cancel', cancel.max / 1000, 200, 'ms');
};
