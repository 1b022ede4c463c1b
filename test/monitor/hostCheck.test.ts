import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { createHostReader } from '../../src/monitor/senses/hostReader.js';
import { createRig } from './rig.js';

const limits = { max_disk: 95, max_memory: 90, max_temperature: 85, max_load: 2 };

test.each([
  [{}, { level: 'OK' }],
  [{ disk: 91 }, { level: 'WARN' }],
  [{ disk: 99.54 }, { level: 'ERROR', code: 'disk_full', measured: '99.5%' }],
  [{ memory: 97 }, { level: 'ERROR', code: 'memory_low', measured: '97%' }],
  [{ temperature: 96 }, { level: 'ERROR', code: 'too_hot', measured: '96 °C' }],
  [{ load: 3.5 }, { level: 'ERROR', code: 'overloaded', measured: '3.5 for each core' }],
  [{ temperature: undefined }, { level: 'ERROR', code: 'cannot_judge' }],
])('a host with %j', async (figures, reading) => {
  const host = async () => ({ disk: 50, memory: 50, temperature: 50, load: 1, ...figures });
  const rig = createRig({ type: 'host', ...limits, warn: { max_disk: 90 } }, { senses: { host } });
  rig.play('-');
  await setImmediate();
  rig.play('-');
  expect(rig.it.reading).toMatchObject(reading);
});

test("the figures are the kernel's, and the disk's agrees with df", async () => {
  const root = mkdtempSync(join(tmpdir(), 'host-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const files = {
    'proc/meminfo': 'MemTotal: 1000 kB\nMemFree: 10 kB\nMemAvailable: 250 kB\n',
    'sys/class/thermal/thermal_zone0/temp': '41000\n',
    'sys/class/hwmon/hwmon0/temp2_input': '67500\n',
    'sys/class/hwmon/hwmon0/temp2_crit': '100000\n',
    'sys/class/hwmon/hwmon1/temp1_input': '127000\n',
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const figures = await createHostReader(root)(root);
  expect(figures).toMatchObject({ memory: 75, temperature: 67.5, load: expect.any(Number) });
  const [, percent] = /(\d+)%/.exec(execFileSync('df', ['-P', root], { encoding: 'utf8' }));
  expect(Math.abs(figures.disk - Number(percent))).toBeLessThan(2);
  await expect(createHostReader()(join(root, 'none'))).rejects.toThrow('ENOENT');
});
