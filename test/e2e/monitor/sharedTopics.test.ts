import { expect, test } from 'vitest';
import { launchMonitor } from './launchMonitor.js';

const BOOL = 'std_msgs/msg/Bool';
const ARRAY = 'diagnostic_msgs/msg/DiagnosticArray';

test('on a shared topic, nobody speaks for another', async (context) => {
  const { box, node, start, reaches, status, events } = await launchMonitor(context);
  start(`checks:
  - {name: bumpers, type: expression, topic: bumper, fault_when: msg.data, if_silent: ok}
  - {name: motor, type: diagnostics, status: motor, timeout: 2}
  - {name: all, type: diagnostics}`);
  const [front, rear] = [node.publisher(BOOL, 'bumper'), node.publisher(BOOL, 'bumper')];
  const [driver, twin, other] = [1, 2, 3].map(() => node.publisher(ARRAY, '/diagnostics'));
  const report = (publisher, name, level, message = '') =>
    publisher.publish({ status: [{ name, level, message }] });
  const changesOf = (check, since) =>
    events
      .slice(since)
      .filter(({ name }) => name.endsWith(check))
      .map(({ level }) => level);

  let level = 0;
  box.every(100, () => report(other, 'camera', 0, 'x'.repeat(100_000)));
  const endDriver = box.every(100, () => report(driver, 'motor', level));
  const endTwin = box.every(100, () => report(twin, 'motor', 0));
  box.every(100, () => front.publish({ data: false }));
  for (const name of ['bumpers', 'motor', 'all']) await reaches(name, 'OK');

  const since = events.length;
  rear.publish({ data: true });
  level = 2;
  for (const name of ['bumpers', 'motor']) await reaches(name, 'ERROR');
  endTwin();
  const reports = status('motor');
  await box.until('the next report', () => status('motor') !== reports);
  endDriver();
  driver.close();
  await reaches('motor', 'STALE');
  await reaches('all', 'ERROR', /motor.*silent since; this stands until it reports again/);
  expect([changesOf('bumpers', since), changesOf('motor', since)]).toEqual([[2], [2, 3]]);

  rear.publish({ data: false });
  box.every(100, () => report(twin, 'motor', 0));
  for (const name of ['bumpers', 'motor', 'all']) await reaches(name, 'OK');
});

test("after the monitor's restart, only the pressed bumper ends its fault", async (context) => {
  const { box, node, start, reaches, status } = await launchMonitor(context);
  const yaml = `checks:
  - {name: bumpers, type: expression, topic: bumper, per: msg.header.frame_id, fault_when: msg.range < 1, if_silent: ok}`;
  const driver = node.publisher('sensor_msgs/msg/Range', 'bumper');
  const say = (frame_id, range) => driver.publish({ header: { frame_id }, range });
  const first = start(yaml);
  const endPress = box.every(100, () => say('left', 0));
  await reaches('bumpers', 'ERROR', /"left"/);
  endPress();
  await first.stop();

  start(yaml);
  box.every(100, () => say('right', 2));
  await reaches('bumpers', 'ERROR', /^for "left".*this stands until it is heard/);
  // That report is from the disk, so the new process may not have found the driver yet.
  await box.until('the monitor to listen', () => driver.subscriberCount() > 0);
  const report = status('bumpers');
  await box.until('the next report', () => status('bumpers') !== report);
  expect(status('bumpers').level).toBe(2);
  box.every(100, () => say('left', 2));
  await reaches('bumpers', 'OK');
});
