import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRing, type RingCursor } from '../../src/reporting/recording/ring.js';

function drain(cursor: RingCursor) {
  const records = [];
  for (let time; (time = cursor.peek()) < Infinity;)
    records.push({ time, bytes: cursor.take().toString('hex') });
  return records;
}

test('through wrapping and growing, a reader gets what was pushed, in order, or knows that it missed some', () => {
  const step = fc.record({
    wait: fc.integer({ min: 1, max: 30 }),
    bytes: fc.nat(1500).map((length) => Uint8Array.from({ length }, (_, index) => index + length)),
    isRead: fc.nat(9),
  });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
      const ring = createRing({ keepFrom: (now) => now - 100, maxRecords: 10, maxBytes: 8192 });
      const cursor = ring.cursor(0);
      const [pushed, read] = [[], []];
      let time = 0;
      for (const { wait, bytes, isRead } of steps) {
        ring.push((time += wait), bytes);
        pushed.push({ time, bytes: Buffer.from(bytes).toString('hex') });
        if (isRead === 0) read.push(...drain(cursor));
      }
      read.push(...drain(cursor));
      expect(read).toEqual(
        pushed.filter((record) => read.some((each) => each.time === record.time)),
      );
      expect(read.at(-1)?.time).toBe(pushed.at(-1)?.time);
      expect(cursor.hasMissed()).toBe(read.length < pushed.length);
    }),
  );
});

test('it keeps the whole span of a steady stream, and little more', () => {
  const ring = createRing({ keepFrom: (now) => now - 1000, maxRecords: 10_000, maxBytes: 2 ** 20 });
  for (let time = 1; time <= 100_000; time += 10) ring.push(time, new Uint8Array(100));
  const kept = drain(ring.cursor(0)).length;
  expect(kept).toBeGreaterThanOrEqual(100);
  expect(kept).toBeLessThanOrEqual(200);
});

test('a flood fills it to its cap and no further', () => {
  const ring = createRing({ keepFrom: (now) => now - 1000, maxRecords: 10_000, maxBytes: 4096 });
  for (let count = 0; count < 10_000; count++) ring.push(count / 100, new Uint8Array(48));
  expect(drain(ring.cursor(0))).toHaveLength(4096 / 64);
});

test('a message that could never fit is missed, and evicts nothing', () => {
  const ring = createRing({ keepFrom: (now) => now - 1000, maxRecords: 100, maxBytes: 4096 });
  ring.push(1, Uint8Array.of(7));
  ring.push(2, new Uint8Array(5000));
  const cursor = ring.cursor(0);
  expect(drain(cursor)).toEqual([{ time: 1, bytes: '07' }]);
  expect(cursor.hasMissed()).toBe(true);
});
