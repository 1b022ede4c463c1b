import { expect, test } from 'vitest';
import { LATCHED } from '../../../src/ros/rosNode.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { publishInputs, rigFor, sandboxFor } from '../../support/index.js';

test('doctor names each fault of a miswired robot, and status says where to look', async (context) => {
  const rig = await rigFor(context);
  const { sandbox } = rig;
  publishInputs(rig, { 'warning/heartbeat': null });
  rig.startNav2({}, ['--without', 'planner_server']);
  rig.startController({
    stall_timeout: 60,
    lifecycle_mode: 'direct',
    use_sim_time: true,
    cmd_vel_in_type: 'twist',
    estop_topics: ['estop', 'bumper'],
    'rules.words.topic': 'robot_state',
    'rules.words.healthy_while': 'msg.data',
  });

  const docking = await sandbox.node('docking_server');
  docking.publisher('geometry_msgs/msg/Twist', 'cmd_vel_filtered');
  (await sandbox.node('follower')).publisher('geometry_msgs/msg/TwistStamped', 'cmd_vel');
  (await sandbox.node('base')).subscribe(
    'geometry_msgs/msg/Twist',
    'cmd_vel_filtered',
    LATCHED,
    () => {},
  );
  await rig.untilState('INACTIVE', 60_000);

  const doctor = sandbox.start(['doctor', '--json']);
  const elsewhere = sandbox.start(['status', '--ros-args', '-r', '__ns:=/robot2']);
  expect((await doctor.exited).code).toBe(1);
  expect(doctor.stdout()).toContain('Rule words may have a mistake in healthy_while');
  const problems = JSON.parse(doctor.stdout()).filter(({ level }) => level === 'problem');
  expect(problems.map(({ text }) => text)).toEqual(
    expect.arrayContaining(
      [
        /^No nav_msgs\/msg\/Odometry arrives on \/odom/,
        /^\/warning\/heartbeat is too slow: no message/,
        /^Nobody publishes \/bumper/,
        /^\/docking_server publishes on \/cmd_vel_filtered/,
        /^\/follower uses \/cmd_vel as \S+TwistStamped/,
        /^QoS mismatch: \/base gets nothing/,
        /^The server \/planner_server is missing/,
        /lifecycle_manager_navigation has bonds on/,
        /^use_sim_time is true for the controller, but false for \/controller_server/,
        /nobody publishes \/clock/,
      ].map((pattern) => expect.stringMatching(pattern)),
    ),
  );

  expect((await elsewhere.exited).code).toBe(1);
  expect(elsewhere.stdout()).toMatch(
    /^UNKNOWN .*\/robot2\/safety_controller\/telemetry.*__ns:=\/\n/,
  );
});

test('doctor names the key that a shared topic needs, with or without a controller', async (context) => {
  const sandbox = await sandboxFor(context);
  const node = await sandbox.node('sensors');
  const sonars = node.publisher('sensor_msgs/msg/Range', 'sonars');
  const bumpers = [0, 1].map(() => node.publisher('std_msgs/msg/Bool', 'bumpers'));
  sandbox.every(100, () => {
    for (const frame_id of ['left', 'right']) sonars.publish({ header: { frame_id }, range: 2 });
    for (const bumper of bumpers) bumper.publish({ data: false });
  });
  const rules = toRosArgs({
    'rules.ring.topic': 'sonars',
    'rules.ring.fault_when': 'msg.range < 0.3',
    'rules.bump.topic': 'bumpers',
    'rules.bump.fault_when': 'msg.data',
  });

  async function expectAdvice(args) {
    const doctor = sandbox.start(['doctor', ...args]);
    await doctor.exited;
    expect(doctor.stdout()).toMatch(
      /advice +\S*sonars has messages from several frames .*\n +Fix: Give the rule ring per: msg.header.frame_id/,
    );
    expect(doctor.stdout()).toMatch(
      /advice +\S*bumpers has 2 publishers.*\n +Fix: .*bump min_sources: 2/,
    );
  }

  await expectAdvice(rules);
  const controller = sandbox.start(['run', ...rules]);
  const hasAdvised = () =>
    ['per:', 'min_sources:'].every((key) => controller.output().includes(key));
  await sandbox.until("the controller's advice", hasAdvised, 60_000);
  await expectAdvice([]);
});
