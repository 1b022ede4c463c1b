import { expect, test } from 'vitest';
import { bagOf, between, ODOMETRY, replayWith, SCAN, storyOf } from './bags.js';

const checks = [{ name: 'lidar', type: 'diagnostics', status: 'lidar: Rate' }];
const failingIn = (from, to) => [
  'diagnostic_msgs/msg/DiagnosticArray',
  10,
  (at) => ({ status: [{ name: 'lidar: Rate', level: between(at, from, to) ? 2 : 0 }] }),
];
const robot = (ns) => ({ [`${ns}/scan`]: [SCAN, 1], [`${ns}/odom`]: [ODOMETRY, 1] });
const replayOf = (streams, ...more) =>
  replayWith(bagOf(8, { ...robot('/r1'), ...streams }), { checks }, ['-r', '__ns:=/r1', ...more]);
const STOPPED_AT_2 = [expect.stringMatching(/^stop lidar:diagnostic 2\.\d-/)];

test("a lone robot's diagnostics may be global", async () => {
  expect(storyOf(await replayOf({ '/diagnostics': failingIn(2, 3) }))).toEqual(STOPPED_AT_2);
});

test('namespaced diagnostics are found as the monitor finds them', async () => {
  const both = { '/r1/diagnostics': failingIn(2, 3), '/r2/diagnostics': failingIn(1, 3) };
  const result = await replayOf({ ...robot('/r2'), ...both }, '-r', '/diagnostics:=diagnostics');
  expect(storyOf(result)).toEqual(STOPPED_AT_2);
});

test("a status that may be another robot's is not judged, and the result says so", async () => {
  const streams = { ...robot('/r2'), '/diagnostics': failingIn(2, 3) };
  const bag = bagOf(8, { ...robot('/r1'), ...streams });
  const scan = { name: 'scan', type: 'topic', topic: 'scan', timeout: 3 };
  const result = await replayWith(bag, { checks: [...checks, scan] }, ['-r', '__ns:=/r1']);
  expect(storyOf(result)).toEqual([]);
  expect(result.leftOut).toContainEqual({
    type: 'check',
    name: 'lidar',
    why: 'a bag does not say which statuses on /diagnostics came from /r2',
  });
});
