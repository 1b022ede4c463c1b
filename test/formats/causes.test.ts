import { expect, test } from 'vitest';
import { MAX_CAUSES, readCauseReport, writeCauseReport } from '../../src/formats/causes.js';

const cause = (check) => ({ check, code: 'silent', measured: '1 s', text: 'quiet', isLive: true });
const heartbeat = { type: 'heartbeat', topic: '/r1/safety/heartbeat', value: false };
const state = { type: 'robot_state', topic: '/r1/robot_state', state: 'disabled', since: 17e11 };

test.each([
  { ...heartbeat, value: true, causes: [] },
  { ...heartbeat, causes: [cause('lidar'), { ...cause('odometry'), isLive: false }] },
  { ...state, code: 'started', text: 'it has just started' },
  {
    ...state,
    code: 'heartbeat_false',
    text: 'the safety heartbeat is false',
    heartbeat: heartbeat.topic,
    refusal: { request: 'active', reason: 'it is disabled', remedy: 'enable it' },
  },
])('a report is read as it was written, and is never an error: %j', (report) => {
  const status = writeCauseReport('node', report);
  expect(readCauseReport(status)).toEqual(report);
  expect(status.level).toBeLessThan(2);
});

test('of a storm of causes, the first are kept', () => {
  const causes = Array.from({ length: 50 }, (_, index) => cause(`check ${index}`));
  const read = readCauseReport(writeCauseReport('node', { ...heartbeat, causes }));
  expect(read.causes).toEqual(causes.slice(0, MAX_CAUSES));
});

test("somebody else's status, or a report of a later release, is not read", () => {
  expect(readCauseReport({ values: [] })).toBeUndefined();
  expect(readCauseReport({ values: [{ key: 'topic', value: '/scan' }] })).toBeUndefined();
  expect(readCauseReport({ values: [{ key: 'cause_report', value: 'new' }] })).toBeUndefined();
});
