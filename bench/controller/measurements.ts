import { execFileSync, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { loadCodec } from '../../src/ros/loadCodec.js';
import { LATCHED, RELIABLE } from '../../src/ros/RosNode.js';
import { toRosArgs } from '../../src/sim/rig/createRig.js';
import { readUsage } from '../readUsage.js';
import { summarise } from '../summarise.js';
import type { Report } from './createReport.js';
import { inLab, samplesOf, type Lab } from './inLab.js';

export interface Options {
  /** Multiplies every count. */
  scale: number;
  twistMux: string | undefined;
}

type Measurement = (report: Report, options: Options) => Promise<void>;

const scaled = (count: number, { scale }: Options): number => Math.ceil(count * scale);

async function startAll(lab: Lab, isLoaded: boolean): Promise<void> {
  lab.startYardstick();
  await lab.startOurs();
  if (isLoaded) lab.loadAllCores();
}

const relay =
  (isLoaded: boolean): Measurement =>
  (report, options) =>
    inLab(async (lab) => {
      lab.startRclpyGate();
      if (options.twistMux) lab.startTwistMux(options.twistMux);
      await startAll(lab, isLoaded);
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
      report.atMost('p50 against C', ours.p50 / c.p50, 1.3, 'times');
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

const stop =
  (isLoaded: boolean): Measurement =>
  (report, options) =>
    inLab(async (lab) => {
      await startAll(lab, isLoaded);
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
const realTime: Measurement = (report, options) =>
  inLab(async (lab) => {
    if (spawnSync('chrt', ['--fifo', '50', 'true']).status !== 0)
      return console.log('\nReal-time priority is not allowed here');
    lab.startYardstick();
    await lab.startOurs();
    const driver = lab.startDriver('stop', scaled(200, options), 'c', 'ours');
    await lab.sandbox.until('the driver', () => driver.stdout().includes('measuring'), 120_000);
    for (const { title, pid } of lab.sandbox.processes) {
      if (/^run |\/relay |\/driver /.test(title))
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

const firstStop: Measurement = async (report, options) => {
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

const age: Measurement = (report, options) =>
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

const burst: Measurement = (report, options) =>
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

const cost: Measurement = (report, options) =>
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
    report.atMost('CPU at 20 Hz', (after.cpuMs - before.cpuMs) / (seconds * 10), 2, '% of a core');
    report.atMost('resident memory', after.residentMb, 110, 'MB');
  });

const tenTimes: Measurement = async (report, options) => {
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

const flood: Measurement = (report, options) =>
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
const bulk: Measurement = (report, options) =>
  inLab(async (lab) => {
    lab.startYardstick();
    await lab.startOurs();
    const probe = await lab.sandbox.node('probe', 'ours');
    const type = 'action_msgs/msg/GoalStatusArray';
    const goals = probe.publisher(type, 'follow_path/_action/status', LATCHED);
    const finished = loadCodec(type).encode({
      status_list: Array.from({ length: 1000 }, () => ({ status: 6 })),
    });
    const names = Object.keys(controllerSchema);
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

const guard: Measurement = (report, options) =>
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

const failover: Measurement = async (report, options) => {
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

export const MEASUREMENTS = new Map(
  Object.entries({
    relay: relay(false),
    stop: stop(false),
    'first-stop': firstStop,
    'relay-loaded': relay(true),
    'stop-loaded': stop(true),
    'real-time': realTime,
    age,
    burst,
    cost,
    'ten-times': tenTimes,
    flood,
    bulk,
    failover,
    guard,
  }),
);
