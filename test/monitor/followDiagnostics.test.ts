import { expect, test } from 'vitest';
import { writeCauseReport } from '../../src/formats/causes.js';
import { monitorSchema } from '../../src/monitor/config/index.js';
import { followDiagnostics } from '../../src/monitor/senses/followDiagnostics.js';

function follow() {
  const config = monitorSchema.parse({
    checks: [{ name: 'all', type: 'diagnostics' }],
    diagnostics: { analyzers: [{ type: 'generic', path: 'Robot', contains: [':'], timeout: 1 }] },
  });
  const node = { name: 'safety_monitor', now: () => ({}), publisher: () => ({ publish() {} }) };
  let listener;
  const { diagnostic, update, forgetLostDiagnostics } = followDiagnostics(
    node,
    (_source, it) => (listener = it),
    config,
  );
  return {
    forgetLostDiagnostics,
    hear: (status, at) => listener({ at, decode: () => ({ status: [status] }) }),
    levelAt: (now, pausedSince) => (update(now, pausedSince), diagnostic()).reading.level,
  };
}

const battery = { name: 'bms: Battery', level: 0, message: '', hardware_id: '', values: [] };

test('statuses do not go stale while the simulator is paused, and do after it', () => {
  const { hear, levelAt } = follow();
  hear(battery, 0);
  const levels = [levelAt(500, 200), levelAt(60_000, 200), levelAt(60_700), levelAt(60_900)];
  expect(levels).toEqual(['OK', 'OK', 'OK', 'STALE']);
});

test.each([
  ['its next report', ({ hear }, motor) => hear({ ...motor, level: 0 }, 60_050)],
  ['an acknowledgement', ({ forgetLostDiagnostics }) => forgetLostDiagnostics()],
])('an error that no analyzer takes outlasts its sender, until %s', (_title, end) => {
  const followed = follow();
  const motor = { ...battery, name: 'motor', level: 2 };
  const levelAt = (now) => (followed.hear(battery, now), followed.levelAt(now));
  followed.hear(motor, 0);
  expect([levelAt(100), levelAt(60_000)]).toEqual(['ERROR', 'ERROR']);
  end(followed, motor);
  expect(levelAt(60_100)).toBe('OK');
});

test("a heartbeat's own report does not come back into the tree", () => {
  const { hear, levelAt } = follow();
  hear(battery, 0);
  hear(writeCauseReport('other', { type: 'heartbeat', topic: '/a', value: false, causes: [] }), 0);
  expect(levelAt(100)).toBe('OK');
});

test("nor does the controller's complaint about that heartbeat, which would keep it false", () => {
  const { hear, levelAt } = follow();
  hear(battery, 0);
  hear({ ...battery, name: 'robot1/safety_controller: inputs', level: 2 }, 0);
  expect(levelAt(100)).toBe('OK');
});
