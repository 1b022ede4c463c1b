import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { RELIABLE } from '../../src/ros/rosNode.js';
import { STRING } from '../../src/ros/stdMessages.js';
import { TWIST_TYPES } from '../../src/ros/twistCodec.js';
import { createRig, toRosArgs, type Rig } from '../../src/sim/rig/rig.js';
import type { Process } from '../../src/sim/sandbox/startProcess.js';
import { readProportionalMb, readUsage } from '../readUsage.js';
import { inLab } from './inLab.js';
import { scaled, type Measurement } from './measurement.js';

const ONE_CHECK = { checks: [{ name: 'lidar', type: 'topic', topic: 'scan', timeout: 0.6 }] };
/** By then the recorder's buffer is full, and the start's incident has been written. */
const WARM_UP_MS = 15_000;

interface Cost {
  percent: number;
  mainPercent: number;
  wakeUpsPerSecond: number;
  residentMb: number;
  proportionalMb: number;
}

interface LaunchCost extends Record<'c' | 'leader' | 'standby' | 'monitor', Cost> {
  /** These two are of our three processes together. */
  timesC: number;
  proportionalMb: number;
}

async function costOf({ pid }: Process, seconds: number): Promise<Cost> {
  const before = readUsage(pid);
  await sleep(seconds * 1000);
  const after = readUsage(pid);
  return {
    residentMb: after.residentMb,
    proportionalMb: readProportionalMb(pid),
    percent: (after.cpuMs - before.cpuMs) / (seconds * 10),
    mainPercent: (after.mainMs - before.mainMs) / (seconds * 10),
    wakeUpsPerSecond: (after.wakeUps - before.wakeUps) / seconds,
  };
}

function printTable(costs: Record<string, Cost>, yardstick: Cost): void {
  console.log('\n### The default launch\n');
  console.log(
    '| | times C | % of a core | main thread | its wake-ups/s | resident MB | proportional MB |',
  );
  console.log(`|${' --- |'.repeat(7)}`);
  for (const [name, cost] of Object.entries(costs)) {
    const cells = [
      (cost.percent / yardstick.percent).toFixed(1),
      ...[cost.percent, cost.mainPercent].map((percent) => percent.toFixed(2)),
      ...[cost.wakeUpsPerSecond, cost.residentMb, cost.proportionalMb].map(Math.round),
    ];
    console.log(`| ${name} | ${cells.join(' | ')} |`);
  }
  console.log();
}

/** As an operator does it. */
async function activate(rig: Rig): Promise<void> {
  const setMode = rig.node.publisher(STRING, 'set_mode');
  const setState = rig.node.publisher(STRING, 'set_state');
  const stopAsking = rig.sandbox.every(200, () => {
    setMode.publish({ data: 'autonomous' });
    setState.publish({
      data: rig.observer.input('robot_state') === 'disabled' ? 'enabled' : 'active',
    });
  });
  await rig.untilState('ACTIVE', 90_000);
  stopAsking();
}

/** What the processes of bringup.launch.py cost while the robot drives, beside a C relay of the same commands. */
export const measureLaunch = (
  seconds: number,
  launcher = resolve('bin/safety-controller'),
): Promise<LaunchCost> =>
  inLab(async (lab) => {
    const { sandbox } = lab;
    const rig = await createRig(sandbox);
    const monitorFile = join(sandbox.home, 'monitor.yaml');
    writeFileSync(monitorFile, JSON.stringify(ONE_CHECK));
    rig.startRobot();
    rig.startNav2();
    const standbyArgs = [...toRosArgs({ priority: -1 }), '-r', '__node:=safety_controller_standby'];
    const processes = [
      lab.startYardstick('-r', 'cmd_vel:=/cmd_vel'),
      sandbox.spawn([launcher, 'run']),
      sandbox.spawn([launcher, 'run', ...standbyArgs]),
      sandbox.spawn([launcher, 'monitor', '--config', monitorFile, '--robot-state']),
    ] as const;
    let relayed = 0;
    rig.node.subscribeRaw(TWIST_TYPES.twist, 'c/cmd_vel_filtered', RELIABLE, () => relayed++);
    await activate(rig);
    await rig.operator.goTo({ x: 1e5, y: 0 });
    await sleep(WARM_UP_MS);

    relayed = 0;
    const [c, ...ours] = await Promise.all(processes.map((each) => costOf(each, seconds)));
    const [leader, standby, monitor] = ours;
    if (!c || !leader || !standby || !monitor) throw new Error('a process is missing');
    if (rig.observer.robot().velocity.linear < 0.1) throw new Error('the robot did not drive on');
    if (relayed < 15 * seconds) throw new Error(`the C relay passed only ${relayed} commands`);

    const total = (key: keyof Cost): number => ours.reduce((sum, cost) => sum + cost[key], 0);
    return {
      c,
      leader,
      standby,
      monitor,
      timesC: total('percent') / c.percent,
      proportionalMb: total('proportionalMb'),
    };
  });

export const defaultLaunch: Measurement = async (report, options) => {
  const { c, leader, standby, monitor, timesC, proportionalMb } = await measureLaunch(
    scaled(60, options),
  );
  printTable({ 'C relay': c, leader, standby, monitor }, c);
  report.atMost('CPU of the launch', timesC, 10, 'times C');
  report.atMost('CPU of the leader', leader.percent / c.percent, 5.5, 'times C');
  report.atMost('CPU of the standby', standby.percent / c.percent, 1.5, 'times C');
  report.atMost('proportional memory of the launch', proportionalMb, 160, 'MB');
};
