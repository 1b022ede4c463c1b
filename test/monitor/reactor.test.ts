import { expect, test, vi } from 'vitest';
import { reactionSchema } from '../../src/monitor/config/reactionSchema.js';
import { createTrigger } from '../../src/monitor/engine/trigger.js';
import { createReactor } from '../../src/monitor/reactions/reactor.js';

const check = {
  config: { name: 'lidar', tags: [] },
  isFault: true,
  reading: { level: 'STALE', reason: 'it said {check}' },
  probe: { lastMessage: () => ({ data: 4 }) },
};
const say = (message, args = []) => ({ type: 'log', message, args });
const triggerOf = (steps, more = {}) =>
  createTrigger(reactionSchema.parse({ name: 'r', checks: ['lidar'], steps, ...more }));

function setUp() {
  const lines = [];
  const note = (line) => lines.push(line);
  const log = { debug() {}, info: note, warn: note, error: note };
  return { lines, react: createReactor(log, vi.fn().mockRejectedValue(new Error('no luck'))) };
}

test('slots are filled once, and a bad expression does not lose the line', async () => {
  const { lines, react } = setUp();
  await react(
    triggerOf([say('{check} {level}: {reason}; {} {} {}', ['msg.data * 2', 'msg.x'])]),
    check,
  );
  expect(lines).toEqual([
    expect.stringMatching(/^lidar STALE: it said \{check\}; 8 <.*x.*> \{\}$/),
  ]);
});

test.each([
  ['continue', ['after']],
  ['stop', []],
])('after a failed step, on_failure: %s', async (on_failure, rest) => {
  const { lines, react } = setUp();
  await react(
    triggerOf([{ type: 'command', command: ['x'] }, say('after')], { on_failure }),
    check,
  );
  expect(lines).toEqual(['r, step 1 (command), failed: no luck', ...rest]);
});

test.each([
  ['l', ['first', 'second']],
  [undefined, ['second', 'first']],
])('reactions take turns only if they share a lock: %s', async (lock, order) => {
  const { lines, react } = setUp();
  await Promise.all([
    react(triggerOf([{ type: 'sleep', duration: 0.001 }, say('first')], { lock }), check),
    react(triggerOf([say('second')], { lock }), check),
  ]);
  expect(lines).toEqual(order);
});

test('a reaction does not start again while it runs', () => {
  const trigger = triggerOf([say('')], { repeat: true, rearm: 0 });
  expect([trigger.update([check], 0), trigger.update([check], 1e6)]).toEqual([check, undefined]);
});
