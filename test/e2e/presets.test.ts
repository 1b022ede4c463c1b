import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  expectEachSignalToAct,
  launchOnStandIn,
  rigAround,
  startVendor,
  writeUsersFile,
} from '../robots/playLaunch.js';
import { vendorOf } from '../robots/vendors.js';
import { rigFor } from '../support/index.js';

// test/nav2 has every preset, since most need their vendor's messages built.

test('clearpath,deadman drives with the default monitor, and each signal stops it', async (context) => {
  const vendor = vendorOf('clearpath,deadman');
  const rig = await rigAround(context, vendor);
  launchOnStandIn(rig, vendor, {
    safety_preset: 'clearpath,deadman',
    safety_params_file: writeUsersFile(rig.sandbox, 'clearpath,deadman'),
  });
  await expectEachSignalToAct(rig, vendor);
});

test('a Stretch that is only watched drives, and its runstop is reported', async (context) => {
  const vendor = vendorOf('stretch');
  const rig = await rigAround(context, vendor);
  launchOnStandIn(rig, vendor, {
    ...{ safety_preset: 'stretch', safety_enforce: false },
    safety_params_file: writeUsersFile(rig.sandbox, 'stretch'),
  });
  const robot = startVendor(rig, vendor);
  await robot.drive();
  robot.say({ is_runstopped: { data: true } });
  await robot.until('the report', () => rig.observer.reason().includes('emergency_stop'));
  expect(robot.isMoving()).toBe(true);
});

test("a preset heeds an input that somebody publishes, but not a vendor's other type of that name", async (context) => {
  const { sandbox, node, observer, untilState } = await rigFor(context);
  sandbox.spawn([
    'python3',
    join(import.meta.dirname, '../robots/vendor_mock.py'),
    JSON.stringify({
      robot_state: { type: 'std_msgs/msg/Int8', message: { data: 3 } },
      joy: { type: 'sensor_msgs/msg/Joy', message: { buttons: [0, 0, 0, 0, 1] } },
    }),
  ]);
  await sandbox.until('the vendor', () => node.graph.publishersOf('robot_state').length > 0);
  sandbox.start([
    ...['run', '--ros-args', '-p', 'lifecycle_mode:=none'],
    ...['--params-file', join(import.meta.dirname, '../../config/robots/deadman.yaml')],
    ...['--params-file', writeUsersFile(sandbox, 'deadman')],
  ]);
  await untilState('ACTIVE');
  const heartbeat = node.publisher('std_msgs/msg/Bool', 'safety/heartbeat');
  sandbox.every(100, () => heartbeat.publish({ data: false }));
  await untilState('INACTIVE');
  expect(observer.reason()).toMatch(/^safety_heartbeat is false/);
  expect(observer.reason()).not.toContain('robot_state');
});
