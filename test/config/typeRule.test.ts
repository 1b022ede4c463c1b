import { expect, test } from 'vitest';
import { typeRule } from '../../src/controller/typeRule.js';

const findingsOn = (settings) =>
  typeRule({ fault_when: 'msg.range < 1', ...settings }, 'sensor_msgs/msg/Range').findings;

test.each([
  ['per', 'msg.header', 'refusal', 'write msg.header.frame_id'],
  ['per', 'frame_id', 'refusal', 'unknown name'],
  ['max_linear_speed', '0.4 * msg.rang', 'refusal', 'Did you mean msg.range?'],
  ['max_angular_speed', 'msg.range > 1', 'refusal', 'not a number'],
  ['clears_when', 'msg > 2', 'refusal', 'cannot be compared'],
  ['clears_when', 'msg.range < 0.5', 'refusal', 'never end its fault'],
  ['clears_when', 'msg.range > 0.5', 'warning', 'gains nothing'],
])('%s: %s gets a %s', (key, source, type, words) => {
  expect(findingsOn({ [key]: source })).toEqual([
    { type, key, text: expect.stringContaining(words) },
  ]);
});

test.each([
  { per: 'msg.header.frame_id if msg.radiation_type == msg.ULTRASOUND else None' },
  { clears_when: 'msg.range > 1.5' },
  { clears_when: 'lambda m: m.range > m.min_range' },
  { fault_when: '', max_linear_speed: '0.4 * msg.range', max_angular_speed: 0.5 },
  { fault_when: 'False', if_silent: 'ok', max_linear_speed: 'msg.range' },
])('%j is sound', (settings) => {
  expect(findingsOn(settings)).toEqual([]);
});
