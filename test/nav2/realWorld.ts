import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import type { SentGoal } from '../../src/ros/actionClient.js';
import { formatReport, hasHeld, type Report } from '../../src/sim/demo/report.js';
import { joinWorld, MONITOR_CONFIG, type World } from '../../src/sim/demo/startWorld.js';
import type { Point } from '../../src/sim/motion.js';
import { createRig } from '../../src/sim/rig/rig.js';
import { describeProcesses } from '../../src/sim/sandbox/describeProcesses.js';
import { createSandbox, type Sandbox } from '../../src/sim/sandbox/sandbox.js';
import { launch, type Launch } from './launch.js';

const LINES_ON_FAILURE = 400;
/** As on a robot, where this user may. */
const PRIORITY = {
  realtime_priority: spawnSync('chrt', ['-f', '50', 'true']).status === 0 ? '50' : '0',
};

export interface RealWorld extends World {
  system: Launch;
}

/** Starts bringup.launch.py. The robot brings its own map and localisation. */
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
  const all = { ...PRIORITY, params_file, monitor_config, use_localization: 'False', ...args };
  return launch(sandbox, 'bringup.launch.py', all);
}

/** The same, but again if launch loses the container's first reply: it would wait for ever. */
export async function startBringup(...args: Parameters<typeof launchBringup>): Promise<Launch> {
  for (let attempt = 1; ; attempt++) {
    const system = launchBringup(...args);
    const news = /Starting managed nodes|failed to send response to \S+load_node/;
    const isUp = await args[0]
      .until('Nav2 to load', () => news.exec(system.output()), 90_000)
      .then(
        ([line]) => line.startsWith('Starting'),
        () => false,
      );
    if (isUp || attempt === 2) return system;
    await system.stop();
  }
}

/** The demo's world with real Nav2 in it, for the tests of one `describe`. It starts disabled. */
export function realWorld(
  args: Record<string, string>,
  editParameters?: (text: string) => string,
): RealWorld {
  const world = {} as RealWorld;
  const show = (): void =>
    console.error(describeProcesses(world.sandbox.processes, LINES_ON_FAILURE));

  beforeAll(async () => {
    world.sandbox = await createSandbox();
    const isStamped = !['humble', 'jazzy'].includes(process.env.ROS_DISTRO ?? '');
    const rig = await createRig(world.sandbox, {
      lifecycleMode: args.lifecycle_mode === 'direct' ? 'direct' : 'auto',
      stamped: { nav2: isStamped, base: isStamped },
    });
    rig.startRobot();
    world.system = await startBringup(world.sandbox, args, editParameters);
    try {
      Object.assign(world, await joinWorld(rig));
    } catch (error) {
      show();
      throw error;
    }
  });
  afterEach(({ task }) => {
    if (task.result?.state === 'fail') show();
  });
  afterAll(async () => {
    await world.system.stop();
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
