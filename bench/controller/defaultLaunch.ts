import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createControls } from '../../src/sim/demo/controls.js';
import { createRig, toRosArgs } from '../../src/sim/rig/rig.js';
import { readUsage } from '../readUsage.js';
import { inLab } from './inLab.js';
import { scaled, type Measurement } from './measurement.js';

const ONE_CHECK = { checks: [{ name: 'lidar', type: 'topic', topic: 'scan', timeout: 0.6 }] };
/** By then the recorder's buffer is full, and the start's incident has been written. */
const WARM_UP_MS = 15_000;

/** What the four processes of bringup.launch.py cost while the robot drives to a goal. */
export const defaultLaunch: Measurement = (report, options) =>
  inLab(async ({ sandbox }) => {
    const rig = await createRig(sandbox);
    const monitorFile = join(sandbox.home, 'monitor.yaml');
    writeFileSync(monitorFile, JSON.stringify(ONE_CHECK));
    rig.startRobot();
    rig.startNav2();
    const standbyArgs = [...toRosArgs({ priority: -1 }), '-r', '__node:=safety_controller_standby'];
    const processes = Object.entries({
      leader: sandbox.start(['run']),
      standby: sandbox.start(['run', ...standbyArgs]),
      monitor: sandbox.start(['monitor', '--config', monitorFile]),
      'robot-state': sandbox.start(['robot-state']),
    });
    await createControls(rig).set('disabled', false);
    await rig.untilState('ACTIVE', 90_000);
    await rig.operator.goTo({ x: 1e5, y: 0 });
    await sleep(WARM_UP_MS);

    const seconds = scaled(60, options);
    const before = processes.map(([, { pid }]) => readUsage(pid).cpuMs);
    await sleep(seconds * 1000);
    const usages = processes.map(([name, { pid }], index) => {
      const usage = readUsage(pid);
      return { ...usage, name, percent: (usage.cpuMs - (before[index] ?? 0)) / (seconds * 10) };
    });
    if (rig.observer.robot().velocity.linear < 0.1) throw new Error('the robot did not drive on');

    console.log('\n### The default launch\n\n| | % of a core | resident MB | proportional MB |');
    console.log('| --- | --- | --- | --- |');
    for (const { name, percent, residentMb, proportionalMb } of usages)
      console.log(
        `| ${name} | ${percent.toFixed(2)} | ${residentMb.toFixed(0)} | ${proportionalMb.toFixed(0)} |`,
      );
    console.log();
    const total = (key: 'percent' | 'residentMb'): number =>
      usages.reduce((sum, usage) => sum + usage[key], 0);
    report.atMost("the leader's CPU", usages[0]?.percent ?? NaN, 2.5, '% of a core');
    report.atMost('CPU of all four', total('percent'), 7, '% of a core');
    report.atMost('resident memory of all four', total('residentMb'), 300, 'MB');
  });
