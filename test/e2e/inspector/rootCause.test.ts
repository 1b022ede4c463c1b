import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LATCHED, RELIABLE } from '../../../src/ros/rosNode.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { sandboxFor } from '../../support/index.js';

const STRING = 'std_msgs/msg/String';
const MONITOR = 'checks: [{ name: lidar, type: topic, topic: scan, timeout: 2 }]';

test('a dead lidar is named everywhere, in a namespace, also once only robot-state still blocks', async (context) => {
  const sandbox = await sandboxFor(context);
  const start = (args: string[], settings = {}) =>
    sandbox.start([...args, ...toRosArgs(settings), '-r', '__ns:=/robot1']);
  async function output(command) {
    expect((await command.exited).code).toBe(0);
    return command.stdout();
  }

  writeFileSync(join(sandbox.home, 'monitor.yaml'), MONITOR);
  start(['monitor', '--config', 'monitor.yaml'], { safe_operation_timeout: 0.2 });
  start(['robot-state'], { start_up_time: 0.1, heartbeat_timeout: 10, autonomous_mode: true });
  const controller = start(['run'], {
    lifecycle_mode: 'none',
    incident_dir: 'incidents',
    heartbeat_timeout: 10,
    update_timeout: 10,
    stall_timeout: 60,
  });

  const node = await sandbox.node('robot');
  const scan = node.publisher('std_msgs/msg/Bool', '/robot1/scan');
  const setState = node.publisher(STRING, '/robot1/set_state');
  const now = { isScanning: true, isEnabling: true, robotState: '', status: '' };
  node.subscribe(STRING, '/robot1/robot_state', RELIABLE, ({ data }) => (now.robotState = data));
  node.subscribe(
    'diagnostic_msgs/msg/DiagnosticStatus',
    '/robot1/safety_controller/status',
    LATCHED,
    ({ message }) => (now.status = message),
  );
  sandbox.every(200, () => {
    if (now.isScanning) scan.publish({ data: true });
    if (now.isEnabling && now.robotState !== 'active')
      setState.publish({ data: now.robotState === 'enabled' ? 'active' : 'enabled' });
  });
  const untilStatus = (pattern: RegExp) =>
    sandbox.until(
      () => `${pattern}; it is ${now.status}`,
      () => pattern.test(now.status),
      60_000,
    );

  await untilStatus(/^ACTIVE$/);
  now.isScanning = now.isEnabling = false;
  const chain =
    /check lidar failed: scan has been silent for [\d.]+ s.*, so .*safety_heartbeat .*, so robot_state is "disabled"/;
  await untilStatus(chain);
  now.isScanning = true;
  await untilStatus(/\(over now\), so safety_heartbeat fell, so robot_state is "disabled"/);
  expect(await output(start(['status']))).toMatch(
    /^INACTIVE\S* +Stopped because check lidar failed/,
  );

  await controller.stop();
  expect(controller.output()).toMatch(/Stop 1: check lidar failed: scan has been silent/);
  expect(await output(sandbox.start(['explain', 'incidents']))).toMatch(
    /^The robot stopped because check lidar failed[^]*so robot_state is "disabled"/,
  );
  const history = JSON.parse(
    await output(sandbox.start(['history', '--json', '--since', '1h', 'incidents'])),
  );
  const [name] = readdirSync(join(sandbox.home, 'incidents'));
  expect(history.causes.filter(({ reaction }) => reaction === 'stop')).toMatchObject([
    { robot: '/robot1', code: 'lidar:silent', count: 1, incidents: [{ name }] },
  ]);
  expect(history.caveats).toEqual([]);
});
