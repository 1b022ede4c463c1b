import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LATCHED } from '../../../src/ros/rosNode.js';
import { sample } from '../../importers/files.js';
import { record } from '../../support/index.js';
import { launchMonitor } from './launchMonitor.js';

const BOOL = 'std_msgs/msg/Bool';
const DIAGNOSTICS = 'diagnostic_msgs/msg/DiagnosticArray';
const QUICKLY = ['--ros-args', '-p', 'safe_operation_timeout:=0.2'];

test.concurrent("sentor's own ROS 2 example drives each heartbeat, unchanged", async (context) => {
  const path = sample(context, 'sentor/ros2-test_monitor_config.yaml');
  const { box, stream, beats, reaches } = await launchMonitor(context);
  box.start(['monitor', '--config', path, ...QUICKLY]);
  const heights = { front: 240, back: 480 };
  const stops = {};
  for (const side of ['front', 'back']) {
    await box.node(`${side}_camera_camera_controller`);
    const topic = `/${side}_camera/camera_info`;
    stops[side] = await stream('sensor_msgs/msg/CameraInfo', topic, () => ({
      height: heights[side],
    }));
  }
  await beats(true, true);
  heights.front = 480;
  await beats(false, true);
  heights.front = 240;
  await beats(true, true);

  // The original never notices this.
  stops.back();
  await beats(false, false);
  await reaches('/back_camera/camera_info: published', 'STALE');
});

test.concurrent('real files of three formats run side by side, unchanged', async (context) => {
  const paths = [
    'sentor/ros1-rob_lindsey.yaml',
    'sentor/ros1-execute.yaml',
    'diagnostic_aggregator/turtlebot4-diagnostics.yaml',
    'sentor/ros2-sowbot_monitor.yaml',
  ].map((name) => sample(context, name));
  const { box, node, stream, reaches } = await launchMonitor(context);
  const monitor = box.start(['monitor', '--polarity', 'fault', '--config', ...paths]);
  const trees = record(node, DIAGNOSTICS, '/diagnostics_agg');
  let isPressed = false;
  await stream(BOOL, '/estop/front', () => ({ data: isPressed }), LATCHED);
  await stream('sensor_msgs/msg/LaserScan', '/scan');
  await stream(DIAGNOSTICS, '/diagnostics', () => ({
    status: [{ name: 'base: Battery', level: 1 }],
  }));

  await reaches('/estop/front: data is not true', 'OK');
  isPressed = true;
  await reaches('/estop/front: data is not true', 'ERROR');
  await reaches('/scan: published', 'OK');
  await reaches('/odom: published', 'STALE');
  await box.until('the battery in the tree', () =>
    trees
      .at(-1)
      ?.status.some(({ name, level }) => name === '/Turtlebot4/Create3/Battery' && level === 1),
  );
  expect(monitor.output()).not.toContain('Teleporting');
});

test.concurrent('imported steps, field conditions and driver scripts act', async (context) => {
  const { box, node, write, stream, reaches } = await launchMonitor(context);
  write('check.sh', '#!/bin/sh\ntest -e up');
  write('restart.sh', '#!/bin/sh\ntouch "$1"');
  const files = [
    write('drivers.ini', '[lidar]\ncheck_script = check.sh\nrestart_script = restart.sh up'),
    write(
      'strands.yaml',
      `- name: speed
  restart_timeout: -1
  monitors: [{monitor_type: TopicFieldCondition, topic: /speed/linear/x, condition: "{value} > 1"}]
  actions: []`,
    ),
    write(
      'sentor.yaml',
      `- name: /speed
  signal_lambdas: [{expression: "lambda msg : msg.linear.x > 1"}]
  execute:
  - log: {message: "too fast at {}", level: warn, msg_args: [msg.linear.x]}
  - call: {service_name: /brake, timeout: 20, service_args: ["req.data = True"]}`,
    ),
  ];
  const requests = [];
  node.serve(
    'std_srvs/srv/SetBool',
    '/brake',
    (request) => (requests.push(request), { success: true }),
  );
  const monitor = box.start(['monitor', '--config', ...files]);
  let x = 0.5;
  await stream('geometry_msgs/msg/Twist', '/speed', () => ({ linear: { x } }));

  await reaches('speed', 'OK');
  x = 1.5;
  await reaches('speed', 'ERROR');
  await box.until('the call', () => requests.length > 0);
  expect(requests).toEqual([{ data: true }]);
  await box.until('the log line', () => monitor.output().includes('CUSTOM MSG: too fast at 1.5'));
  await reaches('lidar', 'OK');
  expect(existsSync(join(box.home, 'up'))).toBe(true);
});
