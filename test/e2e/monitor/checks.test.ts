import { expect, test } from 'vitest';
import { toParameterMessage } from '../../../src/ros/serveParameters.js';
import { BEST_EFFORT, LATCHED } from '../../../src/ros/rosNode.js';
import { record } from '../../support/index.js';
import { launchMonitor } from './launchMonitor.js';

const TRIGGER = 'std_srvs/srv/Trigger';

/** Offers a DDS deadline, which rclnodejs cannot. It hangs, still in the graph, at SIGUSR1. */
const SENDER = `
import rclpy, signal, time
from rclpy.duration import Duration
from rclpy.qos import QoSProfile, LivelinessPolicy
from std_msgs.msg import Empty
rclpy.init()
lease = Duration(seconds=0.6)
qos = QoSProfile(depth=1, deadline=lease, liveliness_lease_duration=lease, liveliness=LivelinessPolicy.MANUAL_BY_TOPIC)
node = rclpy.create_node('sender')
publisher = node.create_publisher(Empty, 'offered', qos)
hung = []
signal.signal(signal.SIGUSR1, lambda *_: hung.append(1))
while rclpy.ok():
    if not hung: publisher.publish(Empty())
    time.sleep(0.05)
`;

test('topics of any type and QoS are judged by rate, stamp, content and beats', async (context) => {
  const { box, node, start, stream, reaches, write } = await launchMonitor(context);
  const robot = { lag: 0, z: 0 };
  const stamp = () => ({ sec: node.now().sec - robot.lag, nanosec: 0 });
  const odometry = () => ({
    header: { stamp: stamp() },
    pose: { pose: { position: { z: robot.z } } },
  });
  await stream('nav_msgs/msg/Odometry', 'odom', odometry);
  const bumper = node.publisher('std_msgs/msg/Empty', 'bumper');
  node.publisher('std_msgs/msg/String', 'mixed', LATCHED).publish({ data: 'latched' });
  const weak = node.publisher('std_msgs/msg/String', 'mixed', BEST_EFFORT);
  const peer = box.start(['heartbeat', '--topic', 'peer', '--rate', '20']);
  const sender = box.spawn(['python3', write('sender.py', SENDER)]);
  start(`checks:
  - {name: rate, type: topic, topic: odom, rate: 20, margin: 0.7, window: 1}
  - {name: too_slow, type: topic, topic: odom, rate: 100, window: 1}
  - {name: stamp, type: topic, topic: odom, max_stamp_age: 20}
  - {name: duty, type: topic, topic: odom, timeout: 1, duty_cycle: {watch: 0.3, rest: 600}}
  - {name: wrong_type, type: topic, topic: peer, message_type: none_msgs/msg/None}
  - {name: field, type: expression, topic: odom/pose/pose/Position/z, field_in_name: true, healthy_while: msg < 1}
  - {name: typo, type: expression, topic: odom, healthy_while: msg.poze}
  - {name: height, type: statistic, topic: odom, value: msg.pose.pose.position.z, window: 0.3, max_mean: 1}
  - {name: mixed, type: expression, topic: mixed, healthy_while: msg.data == 'latched'}
  - {name: bumper, type: quiet, topic: bumper}
  - {name: lease, type: heartbeat, topic: peer, lease: 0.5, max_missed: 2}
  - {name: link, type: link, topic: peer, rate: 20, window: 1, warn_quality: 50}
  - {name: offered, type: heartbeat, topic: offered}`);

  for (const name of [
    'rate',
    'stamp',
    'field',
    'height',
    'mixed',
    'bumper',
    'lease',
    'link',
    'offered',
  ]) {
    await reaches(name, 'OK');
  }
  await reaches('duty', 'OK', /resting/);
  await reaches('too_slow', 'ERROR', /least 90/);
  await reaches('typo', 'ERROR', /poze.*Did you mean msg.pose/);
  await reaches('wrong_type', 'STALE', /none_msgs/);

  Object.assign(robot, { lag: 60, z: 2 });
  box.every(50, () => [bumper.publish({}), weak.publish({ data: 'best effort' })]);
  peer.signal('SIGSTOP');
  sender.signal('SIGUSR1');
  await reaches('stamp', 'ERROR', /old/);
  for (const name of ['field', 'height', 'mixed', 'bumper']) await reaches(name, 'ERROR');
  await reaches('lease', 'STALE', /missed/);
  await reaches('link', 'STALE');
  await reaches('offered', 'STALE', /leases of 0.60 s/);
});

test('nodes, goals, watchdogs and diagnostics are judged', async (context) => {
  const { box, node, start, stream, reaches, call } = await launchMonitor(context);
  const robot = { server: 'active', controller: 'ACTIVE', battery: 0, feeds: true };
  const server = await box.node('server');
  server.serve('lifecycle_msgs/srv/GetState', '~/get_state', () => ({
    current_state: { label: robot.server },
  }));
  await stream(
    'std_msgs/msg/String',
    'safety_controller/state',
    () => ({ data: robot.controller }),
    LATCHED,
  );
  await stream('std_msgs/msg/Bool', 'safety_controller/safe_to_navigate', () => ({
    data: robot.controller === 'ACTIVE',
  }));
  await stream('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics', () => ({
    status: [{ name: 'bms: Battery', level: robot.battery, message: 'cell 3' }],
  }));
  const goal = { uuid: new Uint8Array(16).fill(7) };
  await stream(
    'action_msgs/msg/GoalStatusArray',
    'wait/_action/status',
    () => ({ status_list: [{ goal_info: { goal_id: goal }, status: 2 }] }),
    LATCHED,
  );
  const stopFeedback = await stream(
    'nav2_msgs/action/Wait_FeedbackMessage',
    'wait/_action/feedback',
    () => ({ goal_id: goal }),
  );
  const trees = record(node, 'diagnostic_msgs/msg/DiagnosticArray', '/diagnostics_agg');
  const tops = record(node, 'diagnostic_msgs/msg/DiagnosticStatus', '/diagnostics_toplevel_state');
  start(`checks:
  - {name: server, type: node, node: server, state: active, timeout: 1}
  - {name: driving, type: topic, topic: absent, only_while_navigating: true}
  - {name: progress, type: action, action: wait, feedback_timeout: 1}
  - {name: too_long, type: action, action: wait, max_duration: 1.5}
  - {name: task, type: watchdog, timeout: 600, autostart: true}
  - {name: power, type: diagnostics, status: /Robot/Power}
diagnostics:
  path: Robot
  pub_rate: 2
  analyzers:
    - {type: generic, path: Power, contains: [Battery]}
    - {type: discard, startswith: [safety_monitor]}`);

  await reaches('too_long', 'ERROR');
  for (const name of ['server', 'progress', 'power']) await reaches(name, 'OK');
  await reaches('driving', 'STALE');

  await reaches('task', 'STALE', /not been fed/);
  await stream('std_msgs/msg/Empty', 'safety_monitor/watchdogs/task/feed');
  await reaches('task', 'OK', /healthy/);

  const register = (timeout) =>
    call('rcl_interfaces/srv/SetParametersAtomically', 'safety_monitor/register_watchdog', {
      parameters: [
        { name: 'name', value: toParameterMessage('string', 'arm') },
        { name: 'timeout', value: toParameterMessage('double', timeout) },
      ],
    });
  expect((await register(-1)).result).toMatchObject({
    successful: false,
    reason: expect.stringContaining('timeout'),
  });
  expect((await register(1)).result.successful).toBe(true);
  expect((await register(9)).result.successful).toBe(false);
  const stopFeeding = await stream('std_msgs/msg/Empty', 'safety_monitor/watchdogs/arm/feed');
  await reaches('arm', 'OK', /not running/);
  await call(TRIGGER, 'safety_monitor/watchdogs/arm/start');
  await reaches('arm', 'OK', /healthy/);

  stopFeeding();
  stopFeedback();
  Object.assign(robot, { server: 'inactive', battery: 2 });
  await reaches('server', 'ERROR', /inactive, not active/);
  await reaches('progress', 'ERROR', /no feedback/);
  await reaches('power', 'ERROR');
  await box.until('an error at the top', () => tops.at(-1)?.level === 2);
  expect(trees.at(-1).status.map(({ name }) => name)).toContain('/Robot/Power/bms: Battery');
  await reaches('arm', 'ERROR', /not fed/);
  expect((await call(TRIGGER, 'safety_monitor/watchdogs/arm/stop')).success).toBe(false);
  expect((await call(TRIGGER, 'safety_monitor/watchdogs/arm/reset')).success).toBe(true);

  robot.controller = 'INACTIVE';
  await reaches('server', 'OK', /paused by the controller/);
  await reaches('driving', 'STALE', /this stands until/);
  await call(TRIGGER, 'safety_monitor/acknowledge');
  await reaches('driving', 'OK');
  server.close();
  await reaches('server', 'STALE', /not in the graph/);
});
