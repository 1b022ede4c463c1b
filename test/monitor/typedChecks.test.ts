import { expect, test } from 'vitest';
import { createProbe } from '../../src/monitor/checks/probe.js';
import { checkSchema } from '../../src/monitor/config/checkSchema.js';
import { loadDecoder } from '../../src/monitor/senses/loadDecoder.js';

/** A probe on a topic of events, whose type the graph tells later. */
function probeFor(keys) {
  const world = { type: undefined, listener: undefined, warnings: [] };
  const feed = {
    type: () => world.type,
    problem: () => undefined,
    publishers: () => [{ id: 'one' }],
    isOrphaned: () => false,
    presenceOf: () => 'present',
  };
  const probe = createProbe(
    checkSchema.parse({ name: 'it', type: 'expression', topic: 't', if_silent: 'ok', ...keys }),
    {
      watch: (_source, listener) => ((world.listener = listener), feed),
      warn: (text) => world.warnings.push(text),
    },
  );
  return {
    warnings: world.warnings,
    read: () => probe.read(0),
    learn: async (type, path = []) => (world.type = (await loadDecoder(type)).typeAt(path)),
    hear: (message) => (
      world.listener({ at: 0, takenAt: 0, decode: () => message }),
      probe.read(0)
    ),
  };
}

test.each([
  [{ fault_when: 'msg.data == "true"' }, [], /write True/],
  [{ fault_when: 'msg > 5', field_in_name: true }, ['data'], /True or False/],
  [{ type: 'statistic', value: 'msg.value', window: 1, max_mean: 1 }, [], /no field "value"/],
])('%j is a fault once the type is known, before any message', async (keys, path, reason) => {
  const probe = probeFor(keys);
  expect(probe.read().level).toBe('OK');
  await probe.learn('std_msgs/msg/Bool', path);
  expect(probe.read()).toMatchObject({ level: 'ERROR', reason: expect.stringMatching(reason) });
  expect(probe.hear({ data: false }).level).toBe('ERROR');
});

test("an imported condition keeps Python's result, and warns once", async () => {
  const probe = probeFor({ fault_when: 'msg.data == "true"', if_mistaken: 'warn' });
  await probe.learn('std_msgs/msg/Bool');
  expect([true, false].map((data) => probe.hear({ data }).level)).toEqual(['OK', 'OK']);
  expect(probe.warnings).toEqual([expect.stringMatching(/"it" .*write True/)]);
});

test("a nested message's constants work", async () => {
  const probe = probeFor({ fault_when: 'any(s.level == s.ERROR for s in msg.status)' });
  await probe.learn('diagnostic_msgs/msg/DiagnosticArray');
  const levels = [1, 2].map((level) => probe.hear({ status: [{ level }] }).level);
  expect(levels).toEqual(['OK', 'ERROR']);
});
