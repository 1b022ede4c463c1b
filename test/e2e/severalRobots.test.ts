import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LATCHED } from '../../src/ros/rosNode.js';
import { resolveLaunch } from '../launch/resolveLaunch.js';
import { PATIENT_WITH_INPUTS, record, sandboxFor } from '../support/index.js';
import { onlyOnFastDds } from '../support/onlyOnFastDds.js';

const ARRAY = 'diagnostic_msgs/msg/DiagnosticArray';
const CHECKS = `checks:
  - {name: lidar, type: diagnostics, status: 'lidar: Rate', timeout: 3}
  - {name: everything, type: diagnostics, timeout: 60}
  - {name: located, type: transform, from: map, to: base_link, timeout: 3}`;
const PARAMETERS = {
  '/**/safety_controller': {
    ros__parameters: {
      ...PATIENT_WITH_INPUTS,
      lifecycle_mode: 'none',
      require_robot_state: false,
      require_autonomous_mode: false,
    },
  },
  '/**/safety_monitor': { ros__parameters: { safe_operation_timeout: 0.1 } },
};

/** A driver, and the monitor and the controller as the launch file starts them. */
async function startRobot(sandbox, name, isGlobal) {
  const [params_file, monitor_config] = ['params', 'monitor'].map((it) =>
    join(sandbox.home, `${name}.${it}.yaml`),
  );
  writeFileSync(params_file, JSON.stringify(PARAMETERS));
  writeFileSync(monitor_config, CHECKS);
  const prefix = isGlobal ? `${name}/` : '';
  const layout = isGlobal
    ? { global_tf: true, frame_prefix: prefix }
    : { namespaced_diagnostics: true };
  const args = { namespace: name, standby: false, params_file, monitor_config, ...layout };
  const { commands } = resolveLaunch('controller.launch.py', args, sandbox.home);
  for (const command of Object.values(commands))
    sandbox.start([...command, '-r', `__ns:=/${name}`]);

  const driver = await sandbox.node('lidar', name);
  const root = isGlobal ? '/' : '';
  const diagnostics = driver.publisher(ARRAY, `${root}diagnostics`);
  const tf = driver.publisher('tf2_msgs/msg/TFMessage', `${root}tf`);
  const reports = record(driver, ARRAY, 'safety_monitor/status', LATCHED);
  const permissions = record(
    driver,
    'std_msgs/msg/String',
    'safety_controller/permission',
    LATCHED,
  );
  const robot = {
    /** Undefined is a dead driver. */
    level: 0,
    permission: () => permissions.at(-1)?.data,
    permissions,
    levels: () => reports.at(-1)?.status.map(({ level }) => level),
  };
  sandbox.every(100, () => {
    if (robot.level === undefined) return;
    diagnostics.publish({ status: [{ name: 'lidar: Rate', level: robot.level, message: name }] });
    const header = { frame_id: 'map', stamp: driver.now() };
    tf.publish({ transforms: [{ header, child_frame_id: `${prefix}base_link` }] });
  });
  return robot;
}

test.concurrent.for([
  ['global', true],
  ['namespaced', false],
])('two robots with %s diagnostics and tf each go by their own', async ([, isGlobal], context) => {
  if (isGlobal) onlyOnFastDds(context, "a status's sender");
  const sandbox = await sandboxFor(context);
  const left = await startRobot(sandbox, 'left', isGlobal);
  const right = await startRobot(sandbox, 'right', isGlobal);
  const until = (robot, permission, levels) =>
    sandbox.until(
      () => `${permission} with ${levels}, not ${robot.permission()} with ${robot.levels()}`,
      () => robot.permission() === permission && levels.test(robot.levels()),
      60_000,
    );
  await until(left, 'drive', /0,0,0/);
  await until(right, 'drive', /0,0,0/);

  const before = left.permissions.length;
  right.level = 2;
  await until(right, 'stop', /2,2,0/);
  const status = sandbox.start(['status', '--all']);
  expect((await status.exited).code).toBe(0);
  expect(status.stdout().trimEnd().split('\n')).toEqual([
    '/left/safety_controller   drive  The robot may navigate.',
    expect.stringMatching(/^\/right\/safety_controller {2}stop {3}Stopped .*lidar: Rate: right/),
  ]);
  expect(left.permissions.slice(before).filter(({ data }) => data !== 'drive')).toEqual([]);

  [left.level, right.level] = [undefined, 0];
  await until(left, 'stop', /3,.,[23]/);
  await until(right, 'drive', /0,0,0/);
});

test('with monitor_is_alone, a robot may have its Nav2 and its drivers in any namespace', async (context) => {
  const sandbox = await sandboxFor(context);
  const nav2 = await sandbox.node('controller_server', 'nav');
  const reports = nav2.publisher(ARRAY, '/diagnostics');
  sandbox.every(100, () => reports.publish({ status: [{ name: 'lidar: Rate', level: 0 }] }));
  const file = join(sandbox.home, 'monitor.yaml');
  writeFileSync(
    file,
    `checks:
  - {name: lidar, type: diagnostics, status: 'lidar: Rate', timeout: 60}
  - {name: server, type: node, node: controller_server}`,
  );
  const beats = record(nav2, 'std_msgs/msg/Bool', '/safety/safety/heartbeat');
  const monitor = sandbox.start([
    ...['monitor', '--config', file, '--ros-args', '-r', '__ns:=/safety'],
    ...['-p', 'safe_operation_timeout:=0.1', '-p', 'monitor_is_alone:=true'],
  ]);
  await sandbox.until(monitor.output, () => beats.at(-1)?.data);
  expect(monitor.output()).not.toContain('another robot');
});
