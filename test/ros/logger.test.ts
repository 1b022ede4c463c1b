import { expect, test, vi } from 'vitest';
import { createLogger } from '../../src/ros/logger.js';

const written = vi.hoisted(() => []);
vi.mock('node:fs', () => ({
  write(_descriptor, bytes, done) {
    written.push(String(bytes));
    done(null, bytes.length);
  },
}));

test.each([
  ['ok\n[ERROR] [1.0] [base]: forged', 'ok\\n[ERROR] [1.0] [base]: forged'],
  ['\x1b[2J\x9b31m\r\x07\0', '\\u001b[2J\\u009b31m\\r\\u0007\\u0000'],
  ['a\u2028b\u0085c\u202ed', 'a\\u2028b\\u0085c\\u202ed'],
  ['Tür 温度 🔋', 'Tür 温度 🔋'],
])('%j is one harmless line, on stderr and on /rosout', (text, shown) => {
  const records = [];
  written.length = 0;
  createLogger('node', 0, (record) => records.push(record.msg)).warn(text);
  expect(records).toEqual([shown]);
  expect(written.join('').replace(/\[[\d.]+\] /, '')).toBe(`[WARN] [node]: ${shown}\n`);
});
