import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { isStill } from '../../src/sim/motion.js';
import { toRosArgs } from '../../src/sim/rig/rig.js';
import { subscribeVelocity } from '../../src/sim/velocityTopic.js';
import { readPresets } from '../../src/tools/init/presets.js';
import { resolveLaunch } from '../launch/resolveLaunch.js';
import { PATIENT_WITH_INPUTS, rigFor } from '../support/index.js';

const PRESETS = readPresets(join(import.meta.dirname, '../../config/robots'));
const PATIENCE_MS = 60_000;

/** One process cannot hear cmd_vel as two types. */
export const rigAround = (context, { base }) =>
  rigFor(context, { stamped: { nav2: base.topic === 'cmd_vel' && base.isStamped, base: false } });

/** Our sections of a user's file: short waits, and no stop for a busy machine. Silence has its unit tests. */
export function writeUsersFile({ home }, presets: string): string {
  const timeouts = PRESETS.filter(({ name }) => presets.split(',').includes(name))
    .flatMap(({ rules }) => rules)
    .filter((rule) => rule.ageLimit() > 0)
    .map(({ name }) => [`rules.${name}.timeout`, 60]);
  const sections = {
    safety_controller: {
      ...{ ...PATIENT_WITH_INPUTS, recovery_hold: 0.1, max_recovery_hold: 0.1 },
      ...Object.fromEntries(timeouts),
    },
    safety_monitor: { safe_operation_timeout: 0.1 },
    robot_state_machine: { autonomous_mode: true, start_up_time: 0, heartbeat_timeout: 60 },
  };
  const path = join(home, 'safety.yaml');
  const entries = Object.entries(sections).map(([name, all]) => [name, { ros__parameters: all }]);
  writeFileSync(path, JSON.stringify(Object.fromEntries(entries)));
  return path;
}

/** What bringup.launch.py starts, with the Nav2 stand-in in place of nav2_bringup. */
export function launchOnStandIn(rig, vendor, args, env = {}): void {
  const { sandbox, node } = rig;
  const params_file = join(sandbox.home, 'nav2_params.yaml');
  const obstacles = { observation_sources: 'lidar', lidar: { topic: vendor.scan } };
  const costmap = { ros__parameters: { plugins: ['obstacles'], obstacles } };
  writeFileSync(params_file, JSON.stringify({ local_costmap: { local_costmap: costmap } }));
  const all = { params_file, standby: false, ...args };
  const { commands, nav2Output } = resolveLaunch('bringup.launch.py', all, sandbox.home);
  for (const command of Object.values(commands)) sandbox.start(command, { env });
  sandbox.start([
    ...['sim', 'nav2', '--ros-args'],
    ...['-r', `cmd_vel:=${nav2Output}`, '-r', `odom:=${vendor.odom}`],
  ]);
  const footprint = node.publisher(
    'geometry_msgs/msg/PolygonStamped',
    'local_costmap/published_footprint',
  );
  sandbox.every(100, () => footprint.publish({}));
}

/** Starts the vendor's base and signals, and gives the means to work them. */
export function startVendor(rig, vendor, env = {}) {
  const { sandbox, node, observer, operator } = rig;
  const { base, odom, scan, healthy } = vendor;
  const isStamped = base.isStamped ?? false;
  sandbox.start([
    ...['sim', 'robot'],
    ...toRosArgs({ cmd_vel_topic: base.topic, enable_stamped_cmd_vel: isStamped }),
    ...['-r', `odom:=${odom}`, '-r', `scan:=${scan}`],
  ]);
  const signals = Object.entries(vendor.signals).map(([topic, signal]) => [
    topic,
    { ...signal, message: healthy[topic] },
  ]);
  const script = join(import.meta.dirname, 'vendor_mock.py');
  sandbox.spawn(['python3', script, JSON.stringify(Object.fromEntries(signals))], { env });

  let messages = healthy;
  let command;
  const set = node.publisher('std_msgs/msg/String', 'vendor_mock/set');
  const setState = node.publisher('std_msgs/msg/String', 'set_state');
  const send = () => set.publish({ data: JSON.stringify(messages) });
  subscribeVelocity(node, base.topic, isStamped, (velocity) => (command = velocity));
  sandbox.every(100, () => {
    send();
    setState.publish({ data: observer.input('robot_state') === 'disabled' ? 'enabled' : 'active' });
  });

  const until = (what, condition) =>
    sandbox.until(() => `${what} (${observer.reason()})`, condition, PATIENCE_MS);
  const isMoving = () => command !== undefined && !isStill(command);

  return {
    until,
    isMoving,
    speed: () => Math.abs(command.linear),
    say(changes) {
      messages = { ...healthy, ...changes };
      send();
    },
    /** Sends a goal whenever there is none, until the base is told to move. */
    drive: () =>
      until('the robot to drive', async () => {
        if (observer.state() !== 'ACTIVE' || observer.permission() !== 'drive') return false;
        if (observer.liveGoals().includes('navigate_to_pose')) return isMoving();
        const sentAt = Date.now();
        if (await operator.goTo({ x: 8, y: 0 }))
          await until('the goal', () => observer.all('goal', sentAt).length > 0);
        return false;
      }),
  };
}

/** It drives on the vendor's graph, and each signal, in mid-goal, has its effect on the base. */
export async function expectEachSignalToAct(rig, vendor, env = {}): Promise<void> {
  const robot = startVendor(rig, vendor, env);
  const { observer, node } = rig;
  for (const [topic, message, permission] of vendor.cases) {
    await robot.drive();
    robot.say({ [topic]: message });
    await robot.until(
      `${permission} for ${JSON.stringify(message)} on ${topic}`,
      () =>
        observer.permission() === permission &&
        (permission === 'slow' ? robot.speed() <= 0.3 : !robot.isMoving()),
    );
    if (permission === 'stop') await rig.untilState('INACTIVE');
    expect(observer.permission()).toBe(permission);
    robot.say({});
  }
  await robot.drive();
  const senders = node.graph.publishersOf(vendor.base.topic).map((each) => each.node);
  expect(senders.filter((name) => !name.startsWith('/safety_controller'))).toEqual([]);
}
