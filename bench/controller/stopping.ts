import { execFileSync, spawnSync } from 'node:child_process';
import { toRosArgs } from '../../src/sim/rig/rig.js';
import { inLab, samplesOf } from './inLab.js';
import { scaled, type Measurement } from './measurement.js';

export const stop =
  (isLoaded: boolean): Measurement =>
  (report, options) =>
    inLab(async (lab) => {
      lab.startYardstick();
      await lab.startOurs();
      if (isLoaded) lab.loadAllCores();
      const samples = await lab.drive('stop', scaled(isLoaded ? 200 : 1000, options), 'c', 'ours');
      const [c, zero, cancel] = report.table(
        `Fault to zero on the wire${isLoaded ? ', all cores loaded' : ''}`,
        {
          'C relay, round trip': samples.get('c/relay'),
          controller: samples.get('ours/zero'),

          'controller, to cancel': samples.get('ours/cancel'),
        },
        true,
      );
      report.atMost("zero's p99 against C's", zero.p99 / c.p99, 2, 'times');
      report.atMost("cancel's p99", cancel.p99 / 1000, 10, 'ms');
      report.atMost('lost', zero.lost + cancel.lost, 0, 'stops');
    });

/** The same load, with the relays and the driver under `chrt --fifo 50`. */
export const realTime: Measurement = (report, options) =>
  inLab(async (lab) => {
    if (spawnSync('chrt', ['--fifo', '50', 'true']).status !== 0)
      return console.log('\nReal-time priority is not allowed here');
    lab.startYardstick();
    await lab.startOurs();
    const driver = lab.startDriver('stop', scaled(200, options), 'c', 'ours');
    await lab.sandbox.until('the driver', () => driver.stdout().includes('measuring'), 120_000);
    for (const { title, pid } of lab.sandbox.processes) {
      if (/safety-controller run |\/relay |\/driver /.test(title))
        execFileSync('chrt', ['--all-tasks', '--fifo', '--pid', '50', String(pid)]);
    }
    lab.loadAllCores();
    const samples = await samplesOf(driver);
    const [c, zero] = report.table('Fault to zero, all cores loaded, real-time priority', {
      'C relay, round trip': samples.get('c/relay'),
      controller: samples.get('ours/zero'),
    });
    report.atMost("zero's p99 against C's", zero.p99 / c.p99, 2, 'times');
  });

export const firstStop: Measurement = async (report, options) => {
  const [yardstick, first]: [number[], number[]] = [[], []];
  for (let run = 0; run < scaled(10, options); run++) {
    const samples = await inLab(async (lab) => {
      lab.startYardstick();
      await lab.startOurs();
      return lab.drive('stop', 4, 'c', 'ours');
    });
    yardstick.push(...(samples.get('c/relay') ?? []));
    first.push(samples.get('ours/zero')?.[0] ?? -1);
  }
  const [c, zero] = report.table('The first stop after a start', {
    'C relay, round trip': yardstick,
    controller: first,
  });
  report.atMost("slowest against C's p99", zero.max / c.p99, 2, 'times');
};

export const age: Measurement = (report, options) =>
  inLab(async (lab) => {
    const limitMs = 300;
    lab.startYardstick();
    await lab.startOurs({ heartbeat_timeout: limitMs / 1000 });
    const samples = await lab.drive('age', scaled(150, options), 'c', 'ours');
    const late = samples
      .get('ours/zero')
      ?.map((micros) => (micros < 0 ? micros : Math.max(0, micros - limitMs * 1000)));
    const [zero] = report.table('Age limit reached to zero on the wire', { controller: late });
    report.atMost('p99', zero.p99 / 1000, 2, 'ms');
  });

export const guard: Measurement = (report, options) =>
  inLab(async (lab) => {
    const topics = {
      input_topic: 'cmd_vel',
      output_topic: 'cmd_vel_filtered',
      safety_heartbeat_topic: 'safety/heartbeat',
    };
    lab.startYardstick();
    lab.sandbox.start(['guard', ...toRosArgs(topics), '-r', '__ns:=/guard']);
    const samples = await lab.drive('stop', scaled(50, options), 'c', 'guard');
    const [zero] = report.table('Fault to zero from the guard command', {
      guard: samples.get('guard/zero'),
    });
    report.atMost('slowest', zero.max / 1000, 50, 'ms');
  });
