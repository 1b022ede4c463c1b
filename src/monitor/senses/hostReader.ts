import { readdir, readFile, statfs } from 'node:fs/promises';
import { cpus, loadavg } from 'node:os';
import { join } from 'node:path';
import type { HostFigures } from '../checks/senses.js';

/** ARM boards list their sensors in the first folder, and many PCs only in the second. */
const SENSORS = [
  { folder: 'sys/class/thermal', file: /^temp$/ },
  { folder: 'sys/class/hwmon', file: /^temp\d+_input$/ },
];
/** Sensors that are not connected read as such values as 127 or 255. */
const IMPLAUSIBLE_CELSIUS = 125;

const namesIn = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

async function findSensors(root: string): Promise<string[]> {
  const found: string[] = [];
  for (const { folder, file } of SENSORS) {
    for (const device of await namesIn(join(root, folder))) {
      const names = await namesIn(join(root, folder, device));
      found.push(
        ...names.filter((it) => file.test(it)).map((it) => join(root, folder, device, it)),
      );
    }
  }
  return found;
}

async function hottestOf(sensors: string[]): Promise<number | undefined> {
  const readings: number[] = [];
  for (const sensor of sensors) {
    const celsius = parseInt(await readFile(sensor, 'utf8').catch(() => '')) / 1000;
    if (celsius < IMPLAUSIBLE_CELSIUS) readings.push(celsius);
  }
  return readings.length > 0 ? Math.max(...readings) : undefined;
}

/** As `df` counts it: the blocks that only root may use are not free. */
async function diskUse(path: string): Promise<number | undefined> {
  const { blocks, bfree, bavail } = await statfs(path);
  const used = blocks - bfree;
  return blocks > 0 ? (100 * used) / (used + bavail) : undefined;
}

/** What the kernel can take back, such as its cache of files, is not in use. */
async function memoryUse(root: string): Promise<number | undefined> {
  const text = await readFile(join(root, 'proc/meminfo'), 'utf8').catch(() => '');
  const kilobytes = (name: string): number =>
    Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(text)?.[1]);
  const percent = 100 * (1 - kilobytes('MemAvailable') / kilobytes('MemTotal'));
  return Number.isNaN(percent) ? undefined : percent;
}

/** Returns the function that measures this computer. A disk that hangs does not block it. */
export function createHostReader(root = '/'): (path: string) => Promise<HostFigures> {
  let sensors: string[] = [];
  let cores = 0;
  return async (path) => {
    if (sensors.length === 0) sensors = await findSensors(root);
    cores ||= cpus().length;
    return {
      disk: await diskUse(path),
      memory: await memoryUse(root),
      temperature: await hottestOf(sensors),
      load: cores > 0 ? Number(loadavg()[0]) / cores : undefined,
    };
  };
}
