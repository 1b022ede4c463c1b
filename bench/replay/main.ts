// The time and memory of `replay`. It needs 5.1 GB in TMPDIR, and exits with 1 if a target is missed.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { ReplayResult } from '../../src/tools/replay/result.js';
import { readUsage } from '../readUsage.js';
import { CAMERA, CONTROLLER_FILE, LIDAR_DIES_AT, MONITOR_FILE, SMALL_TOPICS } from './robot.js';
import { writeBag, type Stream } from './writeBag.js';

const NEEDED_BYTES = 6e9;

const { bavail, bsize } = statfsSync(tmpdir());
if (bavail * bsize < NEEDED_BYTES) throw new Error(`${tmpdir()} has less than 6 GB free`);
const folder = mkdtempSync(join(tmpdir(), 'replay-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
const [bag, controller, monitor] = ['bag.mcap', 'c.yaml', 'm.yaml'].map((it) => join(folder, it));
writeFileSync(controller, CONTROLLER_FILE);
writeFileSync(monitor, MONITOR_FILE);

async function measure(title: string, streams: Stream[], length: number) {
  const { messages, bytes } = await writeBag(bag, streams, length);
  const args = [
    'replay',
    bag,
    '--json',
    '--config',
    monitor,
    '--ros-args',
    '--params-file',
    controller,
  ];
  const start = performance.now();
  const child = spawn('bin/safety-controller', args, { stdio: ['ignore', 'pipe', 'inherit'] });
  let usage = readUsage(child.pid!);
  const looking = setInterval(() => {
    try {
      const now = readUsage(child.pid!);
      if (now.peakMb > 0) usage = now;
    } catch {
      // It has just ended.
    }
  }, 100);
  const { episodes } = JSON.parse(await text(child.stdout)) as ReplayResult;
  const seconds = (performance.now() - start) / 1000;
  clearInterval(looking);
  rmSync(bag);
  console.log(
    `${title}: ${messages} messages, ${(bytes / 1e9).toFixed(2)} GB, in ${seconds.toFixed(1)} s ` +
      `(${(usage.cpuMs / 1000).toFixed(1)} s of CPU) and ${usage.peakMb.toFixed(0)} MB`,
  );
  const stops = episodes.filter(({ reaction }) => reaction === 'stop');
  const isRight = stops.length === 1 && Math.abs(stops[0].start - LIDAR_DIES_AT - 2.5) < 0.1;
  return { seconds, megabytes: usage.peakMb, isRight };
}

console.log(`${cpus().length} x ${cpus()[0]?.model}, load ${loadavg()[0]}`);
const hour = await measure('An hour of small topics', SMALL_TOPICS, 3600);
const images = await measure('A minute with a watched camera', [...SMALL_TOPICS, CAMERA], 61);
const targets = {
  'an hour of small topics takes under 30 s': hour.seconds < 30,
  '5 GB of images take under 300 MB': images.megabytes < 300,
  'each finds the one stop': hour.isRight && images.isRight,
};
for (const [target, isMet] of Object.entries(targets))
  console.log(`${isMet ? 'met   ' : 'MISSED'} ${target}`);
process.exit(Object.values(targets).every(Boolean) ? 0 : 1);
