import fc from 'fast-check';
import { expect, test } from 'vitest';
import { load } from '../importers/files.js';
import { createRig } from './rig.js';

const FILES = {
  native: (rate) => `checks: [{name: a, type: topic, topic: /a, rate: ${rate}}]`,
  'native with no margin': (rate) =>
    `checks: [{name: a, type: topic, topic: /a, rate: ${rate}, margin: 0}]`,
  strands: (rate) => `- name: a
  description: a
  restart_timeout: 5
  monitors: [{monitor_type: TopicRate, topic: /a, min_rate: ${rate}, buffer_size: 10}]
  actions: []`,
  'sentor for ROS 2': (rate) => `monitors:
  - {name: /a, message_type: std_msgs/msg/Empty, rate: ${rate}, N: 1, signal_when: {condition: published}}`,
  CNS: (rate) => `/a: {rate: ${rate}, margin: 0.05}`,
};

const checkIn = (format, rate) => {
  const [check] = load(FILES[format](rate), { name: 'topics.yaml' }).checks;
  return { ...check, name: 'it' };
};

/** Sends a message at each of the times, reads between them too, and returns what was seen when. */
function watch(check, times) {
  const rig = createRig(check);
  const seen = { faults: [], warnings: [], reactions: [] };
  function step(now) {
    rig.world.now = now;
    if (rig.step().due.length > 0) seen.reactions.push(now);
    if (rig.it.isFault) seen.faults.push(now);
    if (rig.it.reading.level === 'WARN') seen.warnings.push(now);
  }
  for (const at of times) {
    step(at - 0.01);
    rig.world.now = at;
    rig.send(0);
    step(at);
  }
  return seen;
}

const CASES = Object.keys(FILES).flatMap((format) => [1, 5, 50].map((rate) => [format, rate]));

test.each(CASES)(
  'in the %s format, %i Hz with jitter is no fault, and a fifth less is one',
  (format, rate) => {
    const check = checkIn(format, rate);
    const period = 1000 / rate;
    const delays = fc.array(fc.integer({ min: 0, max: 40 }), { minLength: 300, maxLength: 300 });
    const property = fc.property(delays, (percents) => {
      const times = percents.map((percent, index) => 1 + (index + percent / 100) * period);
      expect(watch(check, times)).toEqual({ faults: [], warnings: [], reactions: [] });
      const slow = times.map((at) => at / 0.8);
      expect(watch({ ...check, grace: 0 }, slow).faults.length).toBeGreaterThan(times.length);
    });
    fc.assert(property, { seed: 1, numRuns: 5 });
  },
);

test('an unsteady rate starts no reaction inside the start-up time, though it is a fault', () => {
  const times = Array.from({ length: 120 }, (_, index) =>
    index < 50 ? index * 200 : 10_000 + (index - 50) * 900,
  );
  const { faults, reactions } = watch(checkIn('strands', 5), times);
  expect(faults[0]).toBeLessThan(12_000);
  expect(reactions).toHaveLength(1);
  expect(reactions[0]).toBeGreaterThanOrEqual(60_000);
});
