// The monitor's cost and reaction time. It exits with 1 if a target is missed.
import { cpus, loadavg } from 'node:os';
import { watchTopics, type Load } from './watchTopics.js';

const LIMIT_MS = 120_000;
setTimeout(() => {
  console.error('the benchmark ran out of time');
  process.exit(1);
}, LIMIT_MS);

async function measure(title: string, load: Load) {
  const result = await watchTopics(load);
  const { cores, megabytes, falseAlarms, lateness } = result;
  const at = (share: number) => lateness[Math.floor(share * (lateness.length - 1))]?.toFixed(1);
  console.log(
    `${title.padEnd(38)}${(100 * cores).toFixed(1).padStart(5)}% of a core, ` +
      `${megabytes.toFixed(0)} MB at most, ${falseAlarms} false alarms`,
  );
  if (load.deaths) {
    console.log(
      `  ${load.deaths} deaths of one more topic: heartbeat false ${at(0.5)} ms (median) ` +
        `and ${at(1)} ms (worst) after its timeout`,
    );
  }
  return result;
}

console.log(
  `${cpus().length} x ${cpus()[0]?.model}, load ${loadavg()[0]}, ROS ${process.env.ROS_DISTRO}`,
);
const imu = { rate: 50, type: 'sensor_msgs/msg/Imu' };
const few = await measure('20 topics at 50 Hz', { ...imu, topics: 20, deaths: 30 });
const some = await measure('100 topics at 50 Hz', { ...imu, topics: 100 });
const many = await measure('200 topics at 50 Hz', { ...imu, topics: 200, deaths: 30 });
await measure('200 expressions at 50 Hz', {
  ...imu,
  topics: 200,
  check: { type: 'expression', healthy_while: 'abs(msg.angular_velocity.z) < 2' },
});
await measure('the rate of a 640 x 480 camera, 30 Hz', {
  topics: 1,
  rate: 30,
  type: 'sensor_msgs/msg/Image',
  message: { width: 640, height: 480, encoding: 'rgb8', data: new Uint8Array(640 * 480 * 3) },
});

const slopes = [(some.cores - few.cores) / 80, (many.cores - some.cores) / 100];
console.log(
  `each further topic: ${slopes.map((it) => (100 * it).toFixed(3)).join('% up to 100, and ')}% up to 200`,
);
const targets = {
  'a dead topic drops the heartbeat within its timeout plus 20 ms':
    Math.max(...few.lateness, ...many.lateness) <= 20,
  '200 topics take under one core': many.cores < 1,
  '200 topics take under 200 MB': many.megabytes < 200,
  'cost grows no faster than the number of topics':
    many.cores <= 10 * few.cores && many.cores <= 2.2 * some.cores,
};
for (const [target, isMet] of Object.entries(targets)) {
  console.log(`${isMet ? 'met   ' : 'MISSED'} ${target}`);
}
process.exit(Object.values(targets).every(Boolean) ? 0 : 1);
