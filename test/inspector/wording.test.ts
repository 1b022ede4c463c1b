import { expect, test } from 'vitest';
import { formatDuration } from '../../src/tools/status/formatDuration.js';
import { formatStatus } from '../../src/tools/status/formatStatus.js';
import { summarise } from '../../src/tools/status/summarise.js';
import { parseSnapshot } from '../../src/formats/telemetrySchema.js';
import { reason, snapshot } from '../incident/samples.js';

test('the sentence gives the first cause, and everything that release needs', () => {
  expect(summarise(snapshot({ reasons: [reason('a'), reason('b'), reason('b')] }))).toEqual({
    why: 'Stopped because a is false.',
    so: '',
    reported: [],
    exceptions: [],
    otherCauses: ['Also: b is false.', 'Also: b is false.'],
    release: 'It needs a to be true, and b to be true.',
    warnings: [],
  });
});

test('a robot under manual control is not called stopped', () => {
  const gate = { ...snapshot().gate, mode: 'manual' as const };
  expect(summarise(snapshot({ gate, reasons: [reason('mode')] })).why).toBe(
    'Manual driving only because mode is false.',
  );
});

test('status gives every reason and an escalation', () => {
  const link = {
    type: 'live' as const,
    snapshot: snapshot({ reasons: [reason('a'), reason('b')], escalation: 'it still moves' }),
  };
  expect(formatStatus(link, false)).toMatch(
    /^INACTIVE.waiting {2}Stopped because a is false.\n {2}Also: b is false.\n.*\n {2}ESCALATED: it still moves$/,
  );
});

test.each([
  ['{', /not JSON/],
  ['null', /the whole/],
  [JSON.stringify({ ...snapshot(), version: 2 }), /^version/],
  [JSON.stringify({ ...snapshot(), reasons: [{ text: {} }] }), /^reasons.0/],
])('telemetry that is not a snapshot is named, not shown (%#)', (json, problem) => {
  expect(parseSnapshot(json)).toMatch(problem);
});

test('durations have about three digits', () => {
  expect([0.44, 50, 127.3, 999.9, 1523, 15_000].map(formatDuration)).toEqual([
    '0.4 ms',
    '50 ms',
    '127 ms',
    '1 s',
    '1.52 s',
    '15 s',
  ]);
});
