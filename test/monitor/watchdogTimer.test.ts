import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createWatchdogTimer } from '../../src/monitor/library/index.js';

let onExpire, timer;
beforeEach(() => {
  vi.useFakeTimers();
  onExpire = vi.fn();
  timer = createWatchdogTimer({ timeoutMs: 100, onExpire });
  timer.start();
});
afterEach(() => vi.useRealTimers());

test('it expires once, a timeout after the last feed', () => {
  vi.advanceTimersByTime(90);
  timer.feed();
  vi.advanceTimersByTime(99);
  expect([timer.state, onExpire.mock.calls.length]).toEqual(['running', 0]);
  vi.advanceTimersByTime(1000);
  expect([timer.state, onExpire.mock.calls.length]).toEqual(['expired', 1]);
});

test('only reset ends an expiry', () => {
  vi.advanceTimersByTime(100);
  for (const command of ['feed', 'stop', 'start']) timer[command]();
  expect(timer.state).toBe('expired');
  timer.reset();
  expect(timer.state).toBe('running');
  vi.advanceTimersByTime(100);
  expect(onExpire).toHaveBeenCalledTimes(2);
});

test('a feed that comes late counts for nothing, even if the timer has not fired', () => {
  vi.clearAllTimers();
  vi.advanceTimersByTime(150);
  timer.feed();
  expect(onExpire).toHaveBeenCalledOnce();
});

test('a stopped one neither expires nor keeps the process alive', () => {
  timer.stop();
  expect(vi.getTimerCount()).toBe(0);
  vi.advanceTimersByTime(1000);
  expect(timer.state).toBe('stopped');
});
