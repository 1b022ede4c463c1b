import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { MonitorInput } from '../../monitor/config/index.js';
import { toRosArgs, type Rig } from '../rig/rig.js';
import { BATTERY_TOPIC, createControls, type Controls } from './controls.js';
import { simulateDisk } from './disk.js';
import { DOCK_RULES } from './dock.js';
import { PERSON_RULES } from './person.js';

const START_MS = 60_000;

export const MONITOR_CONFIG = {
  checks: [
    { name: 'lidar', type: 'topic', topic: 'scan', timeout: 2 },
    {
      name: 'battery',
      type: 'expression',
      topic: BATTERY_TOPIC,
      healthy_while: 'msg.data > 0.2',
      severity: 'warning',
    },
  ],
} satisfies MonitorInput;

/** Silence is left to the check `lidar`. */
const ON_SCANS = { topic: 'scan', timeout: 3600, severity: 'warning' } as const;

/** For the faults that only the simulated robot and the simulated disk can have. */
const SIMULATED_CHECKS: NonNullable<MonitorInput['checks']> = [
  { name: 'lidar_blind', type: 'blind', ...ON_SCANS },
  { name: 'lidar_frozen', type: 'frozen', ...ON_SCANS, odom_topic: 'odom' },
  {
    name: 'localisation',
    type: 'transform',
    from: 'map',
    to: 'base_link',
    timeout: 2,
    severity: 'warning',
  },
  { name: 'computer', type: 'host', max_disk: 98, severity: 'warning' },
];

export const WORLD_CHECKS = [...MONITOR_CONFIG.checks, ...SIMULATED_CHECKS];
export const WORLD_RULES = { ...PERSON_RULES, ...DOCK_RULES };

/** A whole robot, each part a process: base, Nav2, monitor, robot-state and the controller. */
export interface World extends Rig {
  controls: Controls;
  /** Whether each server that the controller switches says that it is in this state. */
  areServers(state: string): Promise<boolean>;
}

/** Starts every part, and joins them. With `holdsFirst` a silent lidar holds the robot before it stops it. */
export function startWorld(
  rig: Rig,
  controllerRosArgs: readonly string[] = [],
  { holdsFirst = false } = {},
): Promise<World> {
  const { sandbox } = rig;
  const config = join(sandbox.home, 'monitor.yaml');
  const monitorArgs = toRosArgs({ safe_operation_timeout: 0.5 });
  const stateArgs = toRosArgs({ autonomous_mode: true, start_up_time: 0.5, deadman_timeout: 2 });
  const checks = WORLD_CHECKS.map((check) =>
    holdsFirst && check.name === 'lidar' ? { ...check, timeout: 1.5, hold_for: 0.5 } : check,
  );
  writeFileSync(config, JSON.stringify({ checks }));
  rig.startController(WORLD_RULES, controllerRosArgs);
  rig.startRobot();
  rig.startNav2();
  sandbox.start(['monitor', '--config', config, ...monitorArgs], {
    title: 'the monitor',
    env: simulateDisk(sandbox.home),
  });
  sandbox.start(['robot-state', ...stateArgs], { title: 'robot-state' });
  return joinWorld(rig);
}

/** Resolves once all parts have found each other, with the robot disabled and Nav2 put down. */
export async function joinWorld(rig: Rig): Promise<World> {
  const { sandbox, observer, operator } = rig;
  const controls = createControls(rig);

  async function areServers(state: string): Promise<boolean> {
    const states = await Promise.all(rig.managedServers.map((server) => operator.stateOf(server)));
    return states.every((each) => each === state);
  }

  const hasHealthyHeartbeats = (): boolean =>
    observer.input('safety/heartbeat') === true && observer.input('warning/heartbeat') === true;
  await sandbox.until('the monitor to find the robot healthy', hasHealthyHeartbeats, START_MS);
  await sandbox.until('robot-state to start', () => observer.input('robot_state') === 'disabled');
  // It answers once its own bring-up is over.
  await operator.isManagerActive();
  await sandbox.until(
    () => `the controller to put Nav2 down (${observer.reason()})`,
    async () => observer.state() === 'INACTIVE' && (await areServers('inactive')),
  );
  return { ...rig, controls, areServers };
}
