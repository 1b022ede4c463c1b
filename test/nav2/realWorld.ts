import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import type { SentGoal } from '../../src/ros/actionClient.js';
import { createControls } from '../../src/sim/demo/controls.js';
import { formatReport, hasHeld, type Report } from '../../src/sim/demo/report.js';
import { joinWorld, MONITOR_CONFIG, type World } from '../../src/sim/demo/startWorld.js';
import type { Point } from '../../src/sim/motion.js';
import { createRig, type Rig } from '../../src/sim/rig/rig.js';
import { describeProcesses } from '../../src/sim/sandbox/describeProcesses.js';
import { createSandbox, type Sandbox } from '../../src/sim/sandbox/sandbox.js';
import type { Process } from '../../src/sim/sandbox/startProcess.js';
import { launch, type Launch } from './launch.js';
import {
  setInitialPose,
  startClock,
  startLoopback,
  writeMap,
  type SimulatedClock,
} from './simulation.js';

const LINES_ON_FAILURE = 400;
export const MONITOR_FAULT = /\[safety_monitor\]: \S+ is (ERROR|STALE)/i;
/** How `runaway`, `not_following` and `orphan_goal` put it in the log. */
export const OWN_CHECKS = /the base moves at .* while commanded|follow_path drives on/;
/** As on a robot, where this user may. */
const PRIORITY = {
  realtime_priority: spawnSync('chrt', ['-f', '50', 'true']).status === 0 ? '50' : '0',
};

export const DEFAULT_MONITOR = join(import.meta.dirname, '../../config/monitor.yaml');

export interface Setup {
  /** Changes the text of nav2_params.yaml. */
  editParameters?: (text: string) => string;
  /** Who says where the robot is. By default the simulated robot does, with a map of its own. */
  localisation?: 'amcl' | 'loopback';
  /** Leaves the initial pose to the test. Nav2 does not come up without it. */
  withoutInitialPose?: boolean;
}

export interface RealWorld extends World {
  system: Launch;
  robot: Process;
  /** With `use_sim_time`, except on the loopback simulator, which has its own. */
  clock?: SimulatedClock;
  setInitialPose(): Promise<void>;
}

/** Adds lines to a node's section of nav2_params.yaml. */
export const adding =
  (node: string, ...lines: string[]) =>
  (text: string): string =>
    text.replace(
      new RegExp(`^${node}:\n  ros__parameters:\n`, 'm'),
      (start) => start + lines.map((line) => `    ${line}\n`).join(''),
    );

/** Starts bringup.launch.py. Unless `args` give a map, the robot brings its own localisation. */
export function launchBringup(
  sandbox: Sandbox,
  args: Record<string, string>,
  editParameters = (text: string) => text,
): Launch {
  const params_file = join(sandbox.home, 'nav2_params.yaml');
  const monitor_config = join(sandbox.home, 'monitor.yaml');
  const parameters = readFileSync(join(import.meta.dirname, 'nav2_params.yaml'), 'utf8');
  writeFileSync(params_file, editParameters(parameters));
  writeFileSync(monitor_config, JSON.stringify(MONITOR_CONFIG));
  const use_localization = args.map ? 'True' : 'False';
  const all = { ...PRIORITY, params_file, monitor_config, use_localization, ...args };
  return launch(sandbox, 'bringup.launch.py', all);
}

/** The same, but again if launch loses the container's first reply: it would wait for ever. */
export async function startBringup(...args: Parameters<typeof launchBringup>): Promise<Launch> {
  for (let attempt = 1; ; attempt++) {
    const system = launchBringup(...args);
    const news = /lifecycle_manager_navigation\]: Creating|failed to send response to \S+load_node/;
    const isUp = await args[0]
      .until('Nav2 to load', () => news.exec(system.output()), 90_000)
      .then(
        ([line]) => !line.startsWith('failed'),
        () => false,
      );
    if (isUp || attempt === 2) return system;
    await system.stop();
  }
}

/** For a Nav2 that does not come up by itself, so that there is nothing to wait for. */
function joinAtOnce(rig: Rig): World {
  return {
    ...rig,
    controls: createControls(rig),
    async areServers(state) {
      const states = await Promise.all(
        rig.managedServers.map((name) => rig.operator.stateOf(name)),
      );
      return states.every((each) => each === state);
    },
  };
}

async function start(world: RealWorld, args: Record<string, string>, setup: Setup): Promise<void> {
  const { sandbox } = world;
  const { localisation, withoutInitialPose } = setup;
  const isOn = (name: string, usual: string): boolean => /^true$/i.test(args[name] ?? usual);
  const isStamped = !['humble', 'jazzy'].includes(process.env.ROS_DISTRO ?? '');
  const rig = await createRig(sandbox, {
    lifecycleMode: args.lifecycle_mode === 'direct' ? 'direct' : 'auto',
    stamped: { nav2: isStamped, base: isStamped },
  });
  const map = writeMap(sandbox.home);
  if (localisation === 'loopback') {
    world.robot = await startLoopback(sandbox, map);
  } else {
    const use_sim_time = isOn('use_sim_time', 'false');
    const cmd_vel_topic = isOn('enforce', 'true') ? 'cmd_vel_filtered' : 'cmd_vel';
    world.robot = rig.startRobot({ publish_map: !localisation, use_sim_time, cmd_vel_topic });
    if (use_sim_time) world.clock = startClock(rig, world.robot);
  }
  world.setInitialPose = () =>
    setInitialPose(
      sandbox,
      rig.node,
      localisation === 'loopback'
        ? ['sensor_msgs/msg/LaserScan', 'scan']
        : ['geometry_msgs/msg/PoseWithCovarianceStamped', 'amcl_pose'],
    );

  const all = localisation === 'amcl' ? { map, ...args } : args;
  world.system = await startBringup(sandbox, all, setup.editParameters);
  if (localisation && !withoutInitialPose) await world.setInitialPose();
  const isPutDown = isOn('autostart', 'true') && isOn('enforce', 'true') && !withoutInitialPose;
  Object.assign(world, isPutDown ? await joinWorld(rig) : joinAtOnce(rig));
}

/**
 * The demo's world with real Nav2 in it, for the tests of one `describe`. `args` are those of
 * bringup.launch.py. It starts disabled. No test may make the controller's own checks report.
 */
export function realWorld(args: Record<string, string>, setup: Setup = {}): RealWorld {
  const world = {} as RealWorld;
  const show = (): void =>
    console.error(describeProcesses(world.sandbox.processes, LINES_ON_FAILURE));

  beforeAll(async () => {
    world.sandbox = await createSandbox();
    await start(world, args, setup).catch((error: unknown) => {
      show();
      throw error;
    });
  });
  afterEach(({ task }) => {
    const reports = world.system.takeNewLines().filter((line) => OWN_CHECKS.test(line));
    if (task.result?.state === 'fail' || reports.length > 0) show();
    expect(reports).toEqual([]);
  });
  afterAll(async () => {
    // It is missing if the robot did not start.
    await (world.system as Launch | undefined)?.stop();
    await world.sandbox.close();
  });
  return world;
}

/** Releases the e-stop and enables the robot. */
export async function allow(world: World): Promise<void> {
  await world.controls.set('estop', false);
  await world.controls.set('disabled', false);
  await world.untilState('ACTIVE');
}

/** A point this far ahead of the robot. */
export function ahead({ observer }: World, metres: number): Point {
  const { x, y, heading } = observer.robot().pose;
  return { x: x + metres * Math.cos(heading), y: y + metres * Math.sin(heading) };
}

/** The end of the room that the robot faces, or the other one if that is near. */
export function farAway({ observer }: World): Point {
  const { x, heading } = observer.robot().pose;
  const faced = 9 * Math.sign(Math.cos(heading));
  return { x: Math.abs(faced - x) > 3 ? faced : -faced, y: 0 };
}

/** Resolves once the goal, by default a distant one, has the robot at speed. */
export async function drive(
  world: World,
  sending = world.operator.goTo(farAway(world)),
): Promise<SentGoal> {
  const goal = await sending;
  expect(goal, 'the goal is accepted').toBeDefined();
  await world.sandbox.until('full speed', () => world.observer.robot().velocity.linear > 0.45);
  return goal!;
}

export async function expectFreshGoalToSucceed(world: World): Promise<void> {
  const goal = await world.operator.goTo(ahead(world, 0.6));
  expect((await goal?.ended)?.outcome).toBe('succeeded');
}

export function expectHeld(report: Report): void {
  expect(hasHeld(report), formatReport(report).join('\n')).toBe(true);
}
