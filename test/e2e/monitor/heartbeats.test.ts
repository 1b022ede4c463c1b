import { expect, test } from 'vitest';
import { BEST_EFFORT, LATCHED } from '../../../src/ros/rosNode.js';
import { launchMonitor } from './launchMonitor.js';

const TRIGGER = 'std_srvs/srv/Trigger';
const OVERRIDE = 'example_interfaces/srv/SetBool';

test('the heartbeats follow the checks, and no service masks a fault', async (context) => {
  const { box, node, start, stream, reaches, beats, call, events, safety, status } =
    await launchMonitor(context);
  const estop = node.publisher('std_msgs/msg/Bool', 'estop', LATCHED);
  estop.publish({ data: false });
  // Discovery can outlast the default grace, and the silence would then be latched.
  const monitor = start(`checks:
  - {name: lidar, type: topic, topic: scan, timeout: 1, severity: warning, entity: front, grace: 0}
  - {name: estop, type: expression, topic: estop, fault_when: msg.data, latch: true, severity: safety, grace: 60}`);

  await reaches('lidar', 'STALE', /nothing has been heard on scan: it has no publisher/);
  await beats(true, false);
  expect(status('lidar').hardware_id).toBe('front');
  const stopScans = await stream('sensor_msgs/msg/LaserScan', 'scan', undefined, BEST_EFFORT);
  await beats(true, true);

  events.length = 0;
  estop.publish({ data: true });
  await beats(false, true);
  expect(await call(OVERRIDE, 'sentor/heartbeat_override', { data: true })).toEqual({
    success: false,
    message: 'not healthy: estop',
  });
  expect(await call(TRIGGER, 'safety_monitor/acknowledge')).toMatchObject({ success: false });
  estop.publish({ data: false });
  await reaches('estop', 'ERROR', /latched/);
  expect(await call(TRIGGER, 'safety_monitor/acknowledge')).toMatchObject({ success: true });
  await beats(true, true);
  expect(events.filter(({ name }) => name.endsWith('estop')).map(({ level }) => level)).toEqual([
    2, 0,
  ]);

  await call('std_srvs/srv/Empty', 'stop_monitoring');
  await beats(false, false);
  await call('std_srvs/srv/Empty', 'start_monitoring');
  await beats(true, true);

  stopScans();
  await beats(true, false);
  await reaches('lidar', 'STALE', /silent/);

  expect(await monitor.stop()).toEqual({ code: 0, signal: null });
  await box.until('a last false', () => safety.at(-1).data === false);
});

test('scans that queued up while the monitor was frozen do not count as fresh', async (context) => {
  const { box, start, stream, beats, safety } = await launchMonitor(context);
  let sent = 0;
  const stopScans = await stream('sensor_msgs/msg/LaserScan', 'scan', () => (sent++, {}));
  const monitor = start('checks: [{name: lidar, type: topic, topic: scan, timeout: 1}]');
  await beats(true, true);

  monitor.signal('SIGSTOP');
  sent = 0;
  await box.until('a backlog', () => sent > 5);
  stopScans();
  const stoppedAt = performance.now();
  await box.until('the timeout to pass', () => performance.now() - stoppedAt > 1100);
  safety.length = 0;
  monitor.signal('SIGCONT');
  await box.until('five beats', () => safety.length >= 5);
  // The freeze may have come between a verdict and its publication.
  expect(safety.slice(1).map(({ data }) => data)).not.toContain(true);
});
