import { afterEach, expect, test, vi } from 'vitest';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { loadParameters } from '../../src/config/loadParameters.js';
import { TICK_MS } from '../../src/controller/ticker.js';
import { schedulePolls } from '../../src/controller/schedulePolls.js';
import { createStack } from '../../src/nav2/stack.js';

afterEach(() => void vi.useRealTimers());

test('no server is polled while a manager walks them, and polling resumes afterwards', () => {
  vi.useFakeTimers();
  const polls = vi.fn(() => new Promise(() => {}));
  const listeners = new Map();
  const node = {
    namespace: '/',
    subscribe: (_type, topic, _qos, listener) => listeners.set(topic, listener),
    client: (_type, name: string) => ({
      isReady: () => true,
      call: name.endsWith('/get_state') ? polls : () => new Promise(() => {}),
    }),
  };
  const { values } = loadParameters(controllerSchema, [], { fullName: '/safety_controller' });
  const nothing = () => {};
  const tick = schedulePolls({
    interlock: {
      gate: { mode: () => 'closed' },
      isEngaged: () => false,
      commands: { activity: () => 'settled' },
    },
    replica: { election: { role: () => 'leading' } },
    enforces: true,
    nav2: {
      stack: createStack(node, values, nothing),
      actionPolls: [],
      review: nothing,
      newGoals: { hasStray: nothing },
    },
    topics: [],
    velocity: { polls: { inputs: [], output: [] } },
    countReplicas: nothing,
    lookForBypass: nothing,
    findEscalateService: nothing,
    suspectGoal: nothing,
    beforeEach: nothing,
  });
  function pollsWithin(milliseconds: number): number {
    polls.mockClear();
    for (let time = 0; time < milliseconds; time += TICK_MS) {
      vi.advanceTimersByTime(TICK_MS);
      tick(performance.now());
    }
    return polls.mock.calls.length;
  }

  expect(pollsWithin(1000)).toBeGreaterThan(3);
  listeners.get('/bt_navigator/transition_event')(
    { goal_state: { id: 14 } },
    { sentAt: Date.now() },
  );
  expect(pollsWithin(1400)).toBe(0);
  expect(pollsWithin(1000)).toBeGreaterThan(3);
});
