import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { AutonomyGuardException, createAutonomyGuard } from '../../src/guard/autonomyGuard.js';

let guard, say, node;

beforeEach(() => {
  vi.useFakeTimers();
  node = {
    getFullyQualifiedName: () => '/mower',
    resolveTopicName: (name) => `/${name}`,
    getPublishersInfoByTopic: () => [],
    createSubscription: (type, topic, options, callback) => (say = (data) => callback({ data })),
    createPublisher: () => ({ publish() {} }),
    destroySubscription() {},
    destroyPublisher() {},
  };
  guard = createAutonomyGuard(node, { require_autonomous_mode: false });
});

afterEach(() => {
  guard.close();
  vi.useRealTimers();
});

function startWork(options) {
  let given;
  void guard.run((signal) => new Promise(() => (given = signal)), options);
  return given;
}

test('a bad message aborts the work before its callback returns', () => {
  say('active');
  const signal = startWork();
  say('disabled');
  expect(signal.reason).toEqual(
    new AutonomyGuardException('/robot_state is "disabled", not "active"'),
  );
});

test('silence aborts the work within 20 ms of the age limit, and not before', () => {
  say('active');
  const signal = startWork();
  vi.advanceTimersByTime(1500);
  expect(signal.aborted).toBe(false);
  vi.advanceTimersByTime(20);
  expect(signal.aborted).toBe(true);
});

test('a message that comes too late does not hide the gap, even between two ticks', () => {
  say('active');
  const signal = startWork();
  vi.advanceTimersByTime(1505);
  say('active');
  expect(signal.aborted).toBe(true);
});

test.for([
  ['one publisher is believed at once', 1, true],
  ['two must have agreed for the age limit', 2, false],
])('after a flicker, %s', ([, publishers, isBelieved]) => {
  node.getPublishersInfoByTopic = () => Array(publishers).fill({ qos_profile: {} });
  vi.advanceTimersByTime(250);
  ['disabled', 'active'].forEach(say);
  expect(guard.isAutonomyAllowed()).toBe(true);
  ['disabled', 'active'].forEach(say);
  vi.advanceTimersByTime(1490);
  say('active');
  expect(guard.isAutonomyAllowed()).toBe(isBelieved);
  vi.advanceTimersByTime(20);
  expect(guard.isAutonomyAllowed()).toBe(true);
});

test('waiting work does not start on a permission that has ended again', async () => {
  const work = vi.fn();
  const outcome = expect(guard.run(work, { timeout: 1 })).rejects.toThrow('is "disabled"');
  say('active');
  say('disabled');
  await vi.advanceTimersByTimeAsync(1000);
  await outcome;
  expect(work).not.toHaveBeenCalled();
});

test('a wrapped function gets its arguments and returns its result, only while allowed', async () => {
  const add = guard.wrap((signal, a, b) => a + b, { timeout: 0 });
  await expect(add(1, 2)).rejects.toBeInstanceOf(AutonomyGuardException);
  say('active');
  expect(await add(1, 2)).toBe(3);
});

test('a callback that throws keeps no other work from hearing of the loss', () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  say('active');
  startWork({ onLost: () => JSON.parse('{') });
  const other = startWork();
  say('disabled');
  expect(other.aborted).toBe(true);
  expect(logged).toHaveBeenCalledOnce();
});

test('a node that shuts down under the guard ends a wait that has no limit', async () => {
  const outcome = expect(guard.guardedWait()).rejects.toThrow('cannot listen: context is gone');
  node.getPublishersInfoByTopic = () => {
    throw new Error('context is gone');
  };
  await vi.advanceTimersByTimeAsync(250);
  await outcome;
});

test('a misspelt option is refused, with the nearest name', () => {
  expect(() => createAutonomyGuard(node, { verdict_topc: 'x' })).toThrow(/verdict_topic/);
});
