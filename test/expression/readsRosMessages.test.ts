import { expect, test } from 'vitest';
import { applyAssignments, compileExpression } from '../../src/expression/index.js';

const holds = (source: string, message: unknown) => compileExpression(source).holds(message);

test('the parameter of a lambda may have any name, and a bare expression calls it msg', () => {
  expect(holds('lambda data : data.pose.x > 1', { pose: { x: 2 } })).toBe(true);
  expect(holds('msg.pose.x > 1', { pose: { x: 1 } })).toBe(false);
  expect(() => compileExpression('lambda x: msg.data')).toThrow(
    'unknown name "msg"; known here: x (at character 11)',
  );
});

test('64-bit integers keep every digit', () => {
  const message = { t: new BigUint64Array([2n ** 63n + 1n]) };
  expect(compileExpression('msg.t[0] - 2 ** 63').value(message)).toBe(1);
});

test('ROS 1 field names find their ROS 2 counterparts', () => {
  const message = { life_percent: 4, stamp: { sec: 3, nanosec: 5e8 } };
  expect(holds('msg.lifePercent < 5 and msg.stamp.secs == 3', message)).toBe(true);
  expect(compileExpression('msg.stamp.to_sec()').value(message)).toBe(3.5);
});

test('a byte field equals both a number and a one-byte literal', () => {
  expect(holds(String.raw`msg.level == 2 == b'\x02'`, { level: 2 })).toBe(true);
});

test('messages are equal when their fields are', () => {
  const message = { a: { x: 1 }, b: { x: 1 }, c: { x: 2 } };
  expect(holds('msg.a == msg.b != msg.c', message)).toBe(true);
});

test('a missing field is an error that lists the fields', () => {
  expect(() => holds('msg.volts < 44', { voltage: 1, current: 2 })).toThrow(
    'the message has no field "volts"; it has voltage, current',
  );
});

test.each([
  ['msg.data = 1', 'to compare, write "=="'],
  ['msg.data == true', 'Python writes True and False'],
  ['numpy.mean(msg.ranges) < 1', 'numpy is not available'],
  ['math.isnann(msg.y)', 'Did you mean "math.isnan"?'],
  ['(r < 1 for r in msg.ranges)', 'put this inside any()'],
  ['msg.data is 3', 'write "=="'],
  ['False and len()', 'len() does not take 0 arguments'],
])('%s is refused with advice', (source, advice) => {
  expect(() => compileExpression(source)).toThrow(advice);
});

test.each([
  ['lambda x: x.data == True', true, 'data is true'],
  ['lambda x: x.voltage < 44.0', false, 'voltage is not below 44.0'],
  ['msg.w == 0 or msg.h == 0', false, 'w is not 0 and h is not 0'],
  ['not msg.ok', true, 'ok is false'],
  ['msg.a and (msg.b or not msg.c)', true, 'a is true and (b is true or c is false)'],
  ['0 < msg.x <= 1', false, '0 is not below x or x is not at or below 1'],
  ["msg.to == 'msg.x'", true, "to is 'msg.x'"],
  ['math.isnan(msg.y)', false, 'y is not NaN'],
  ['any(r < 1 for r in msg.ranges)', false, 'r is not below 1 for every r in ranges'],
])('%s being %s is put into words', (source, outcome, words) => {
  expect(compileExpression(source).describe(outcome)).toBe(words);
});

test('assignments build nested fields and lists', () => {
  const lines = [
    "req.name = 'a'",
    'req.pose.x = -7.0',
    'req.pose.y = math.pi / 2',
    'req.cov[2] = 1',
  ];
  expect(applyAssignments(lines)).toEqual({
    name: 'a',
    pose: { x: -7, y: Math.PI / 2 },
    cov: [0, 0, 1],
  });
});

test.each([
  [['req.stamp = rospy.Time.now()'], 'unknown name "rospy"'],
  [['req.a = 1 / 0'], 'division by zero'],
  [['req.a = 1', 'req.a.b = 2'], 'there is no field b'],
  [['req = 1'], 'assign to a field'],
])('%j is refused', (lines, reason) => {
  expect(() => applyAssignments(lines)).toThrow(reason);
});
