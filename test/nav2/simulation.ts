import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BEST_EFFORT, type RosNode } from '../../src/ros/rosNode.js';
import { ORIGIN, toPoseMessage } from '../../src/sim/motion.js';
import { toRosArgs, type Rig, type Settings } from '../../src/sim/rig/rig.js';
import { roomMap } from '../../src/sim/robot/room.js';
import type { Sandbox } from '../../src/sim/sandbox/sandbox.js';
import type { Process } from '../../src/sim/sandbox/startProcess.js';
import { findInstalled } from './packages.js';

/** Every node of Nav2 handles each tick, which takes a whole core at 100 Hz in an unoptimised build. */
const CLOCK_PERIOD_MS = 40;

interface Grid {
  info: { resolution: number; width: number; height: number; origin: { position: Settings } };
  data: Int8Array;
}

/** Writes the simulated robot's room as map_server reads it, and returns the YAML file. */
export function writeMap(folder: string): string {
  const { info, data } = roomMap() as Grid;
  const header = Buffer.from(`P5 ${info.width} ${info.height} 255\n`);
  const pixels = Uint8Array.from(data, (cell) => (cell > 0 ? 0 : 254));
  writeFileSync(join(folder, 'room.pgm'), Buffer.concat([header, pixels]));
  const { x, y } = info.origin.position;
  const limits = { negate: 0, occupied_thresh: 0.65, free_thresh: 0.2 };
  const map = { image: 'room.pgm', resolution: info.resolution, origin: [x, y, 0], ...limits };
  writeFileSync(join(folder, 'room.yaml'), JSON.stringify(map));
  return join(folder, 'room.yaml');
}

export interface SimulatedClock {
  /** Stops the clock, and the robot with it, as a simulator's pause button does. */
  pause(): void;
  resume(): void;
}

/** Publishes /clock. It begins near zero, so a wall time that is mixed with it shows. */
export function startClock({ sandbox, node }: Rig, robot: Process): SimulatedClock {
  const publisher = node.publisher('rosgraph_msgs/msg/Clock', '/clock');
  let zeroAt = performance.now() - 1000;
  let pausedAt: number | undefined;
  sandbox.every(CLOCK_PERIOD_MS, () => {
    if (pausedAt !== undefined) return;
    const ms = performance.now() - zeroAt;
    const clock = { sec: Math.floor(ms / 1000), nanosec: Math.floor((ms % 1000) * 1e6) };
    publisher.publish({ clock });
  });
  return {
    pause() {
      pausedAt = performance.now();
      robot.signal('SIGSTOP');
    },
    resume() {
      zeroAt += performance.now() - (pausedAt ?? performance.now());
      pausedAt = undefined;
      robot.signal('SIGCONT');
    },
  };
}

/** Says that the robot is at the origin, as RViz's button does, until this topic answers. */
export async function setInitialPose(
  sandbox: Sandbox,
  node: RosNode,
  answer: [type: string, topic: string],
): Promise<void> {
  let isAnswered = false;
  const answers = node.subscribe(...answer, BEST_EFFORT, () => (isAnswered = true));
  const publisher = node.publisher('geometry_msgs/msg/PoseWithCovarianceStamped', 'initialpose');
  const stop = sandbox.every(1000, () =>
    publisher.publish({ header: { frame_id: 'map' }, pose: { pose: toPoseMessage(ORIGIN) } }),
  );
  await sandbox.until('the initial pose to be taken', () => isAnswered, 90_000);
  stop();
  answers.close();
}

/** Nav2's own simulator and its map, as nav2_bringup's tb3_loopback_simulation starts them. */
export async function startLoopback(sandbox: Sandbox, map: string): Promise<Process> {
  const run = (program: string, ...args: string[]): Process =>
    sandbox.spawn([findInstalled(`lib/${program}`), ...args]);

  for (const child of ['base_link', 'base_scan']) {
    const frames = ['--frame-id', 'base_footprint', '--child-frame-id', child];
    run('tf2_ros/static_transform_publisher', ...frames);
  }
  run('nav2_map_server/map_server', ...toRosArgs({ yaml_filename: map }));
  const manager = run(
    'nav2_lifecycle_manager/lifecycle_manager',
    ...toRosArgs({ autostart: true, node_names: ['map_server'] }),
    ...['-r', '__node:=lifecycle_manager_map_server'],
  );
  // The simulator asks for the map once.
  await sandbox.until('the map', () => manager.output().includes('Managed nodes are active'));
  return run(
    'nav2_loopback_sim/loopback_simulator',
    // It traces its beams in Python, so it is given few.
    ...toRosArgs({ update_duration: 0.02, scan_angle_increment: 0.35, scan_publish_dur: 0.2 }),
    ...['-r', 'cmd_vel:=cmd_vel_filtered'],
  );
}
