import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createRobotState } from '../../src/robotState/robotState.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A robot whose inputs repeat at 10 Hz; an input set to undefined is silent. */
function start({ autonomous = true } = {}) {
  const published = [];
  const logged = [];
  const reports = [];
  const inputs = { safety: true, warning: true, deadman: undefined };
  const robot = createRobotState({
    autonomous,
    startUpTime: 3000,
    heartbeatTimeout: 2000,
    deadmanTimeout: 500,
    resumeDelay: 3000,
    period: 100,
    publish: (output) => published.push(output),
    report: (report) => reports.push(report),
    resolve: (topic) => `/r1/${topic}`,
    log: { info: (text) => logged.push(text), warn: (text) => logged.push(text) },
  });
  const state = () => published.at(-1).state;
  function set(changes = {}) {
    const { safety, warning, deadman } = Object.assign(inputs, changes);
    if (safety !== undefined) robot.hearHeartbeat('safety', safety);
    if (warning !== undefined) robot.hearHeartbeat('warning', warning);
    if (deadman !== undefined) robot.hearDeadman(deadman);
    return state();
  }
  function wait(ms) {
    for (let waited = 0; waited < ms; waited += 100) {
      vi.advanceTimersByTime(100);
      set();
    }
    return state();
  }
  const request = (text) => (robot.setState(text), state());
  return { ...robot, published, logged, reports, inputs, state, set, wait, request };
}

function startIn(wanted, options?) {
  const robot = start(options);
  robot.wait(3000);
  if (wanted !== 'disabled') robot.request('enabled');
  expect(robot.request(wanted)).toBe(wanted);
  return robot;
}

test('start-up takes no requests and becomes disabled after three seconds', () => {
  const robot = start();
  expect([robot.wait(2900), robot.request('enabled'), robot.wait(100)]).toEqual([
    'start-up',
    'start-up',
    'disabled',
  ]);
});

test.each([
  ['disabled', 'active', 'disabled'],
  ['disabled', ' ENABLED', 'enabled'],
  ['enabled', 'disabled', 'disabled'],
  ['enabled', 'Active', 'active'],
  ['active', 'enabled', 'enabled'],
  ['active', 'disabled', 'disabled'],
  ['active', 'start-up', 'active'],
])('in %s, a request for "%s" gives %s', (from, text, to) => {
  expect(startIn(from).request(text)).toBe(to);
});

test('a false safety heartbeat disables at once, and only the operator enables again', () => {
  const robot = startIn('active');
  expect([robot.set({ safety: false }), robot.request('enabled')]).toEqual([
    'disabled',
    'disabled',
  ]);
  expect(robot.logged.at(-1)).toBe('refused enabled: the safety heartbeat is false');
  robot.set({ safety: true });
  expect([robot.wait(10_000), robot.request('enabled')]).toEqual(['disabled', 'enabled']);
});

test.each(['safety', 'warning'])('two seconds without the %s heartbeat disable', (name) => {
  const robot = startIn('active');
  robot.set({ [name]: undefined });
  expect([robot.wait(1900), robot.wait(100)]).toEqual(['active', 'disabled']);
  expect(robot.logged.at(-1)).toBe(`disabled, autonomous; the ${name} heartbeat is silent`);
});

test('a warning suspends autonomy, which resumes after three unbroken seconds of health', () => {
  const robot = startIn('active');
  expect([robot.set({ warning: false }), robot.wait(10_000)]).toEqual(['enabled', 'enabled']);
  robot.set({ warning: true });
  robot.wait(2900);
  robot.set({ warning: false });
  robot.set({ warning: true });
  expect([robot.wait(2900), robot.wait(100)]).toEqual(['enabled', 'active']);
});

test('a standing warning refuses active, and its end does not start the robot', () => {
  const robot = startIn('enabled');
  robot.set({ warning: false });
  robot.wait(1000);
  expect(robot.request('active')).toBe('enabled');
  robot.set({ warning: true });
  expect(robot.wait(10_000)).toBe('enabled');
});

test.each([
  ['a request for enabled', (robot) => robot.request('enabled')],
  ['a change of mode', (robot) => ['manual', 'autonomous'].forEach(robot.setMode)],
  [
    'a safety fault',
    (robot) => [
      robot.set({ safety: false }),
      robot.set({ safety: true }),
      robot.request('enabled'),
    ],
  ],
])('%s calls off the resumption', (_name, interfere) => {
  const robot = startIn('active');
  robot.set({ warning: false });
  robot.set({ warning: true });
  interfere(robot);
  expect(robot.wait(10_000)).toBe('enabled');
});

test('a change of mode leaves active in the same output, and a repeat of the mode does not', () => {
  const robot = startIn('active');
  robot.setMode('AUTONOMOUS');
  robot.setMode('automatic');
  expect(robot.state()).toBe('active');
  robot.published.length = 0;
  robot.setMode('manual');
  expect(robot.published).toEqual([{ state: 'enabled', autonomous: false }]);
});

test('in manual mode the robot is active only while the dead-man button is held and heard', () => {
  const robot = startIn('enabled', { autonomous: false });
  expect(robot.request('active')).toBe('enabled');
  expect([robot.set({ deadman: true }), robot.set({ warning: false })]).toEqual([
    'active',
    'active',
  ]);
  expect([robot.set({ deadman: false }), robot.set({ deadman: true })]).toEqual([
    'enabled',
    'active',
  ]);
  robot.set({ deadman: undefined });
  expect([robot.wait(400), robot.wait(100)]).toEqual(['active', 'enabled']);
});

test('the dead-man button does nothing in autonomous mode or while disabled', () => {
  expect(startIn('enabled').set({ deadman: true })).toBe('enabled');
  expect(startIn('disabled', { autonomous: false }).set({ deadman: true })).toBe('disabled');
});

test('after a stall the robot is disabled, and the queued requests are dropped', () => {
  const robot = startIn('active');
  const stalled = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 5000);
  expect([robot.set(), robot.request('enabled'), robot.request('active')]).toEqual(
    Array(3).fill('disabled'),
  );
  stalled.mockRestore();
});

test('the output repeats, and ends with disabled', () => {
  const robot = startIn('active');
  robot.published.length = 0;
  robot.wait(300);
  robot.stop();
  expect(robot.published.map(({ state }) => state)).toEqual([
    'active',
    'active',
    'active',
    'disabled',
  ]);
});

test.each([
  ['heartbeat_false', 'disabled', '/r1/safety/heartbeat', (it) => it.set({ safety: false })],
  ['heartbeat_false', 'enabled', '/r1/warning/heartbeat', (it) => it.set({ warning: false })],
  [
    'heartbeat_silent',
    'disabled',
    '/r1/warning/heartbeat',
    (it) => (it.set({ warning: undefined }), it.wait(2000)),
  ],
  [
    'resumed',
    'active',
    undefined,
    (it) => (it.set({ warning: false }), it.set({ warning: true }), it.wait(3000)),
  ],
  ['requested', 'enabled', undefined, (it) => it.request('enabled')],
  ['mode_changed', 'enabled', undefined, (it) => it.setMode('manual')],
  ['deadman', 'active', undefined, (it) => (it.setMode('manual'), it.set({ deadman: true }))],
  ['exit', 'disabled', undefined, (it) => it.stop()],
])(
  'a change of state is reported at once with its cause: %s, %s',
  (code, state, heartbeat, act) => {
    const robot = startIn('active');
    robot.wait(500);
    act(robot);
    const topic = '/r1/robot_state';
    expect(robot.reports.at(-1)).toMatchObject({
      topic,
      state,
      code,
      heartbeat,
      since: Date.now(),
    });
  },
);

test('a request that is repeated is refused once in the log', () => {
  const robot = startIn('disabled');
  robot.logged.length = 0;
  for (let count = 0; count < 3; count++) robot.request('active');
  expect(robot.logged).toEqual([
    'refused active: the robot is disabled, and must be enabled first',
  ]);
});

test('the cause is repeated every second, and outlives the fault', () => {
  const robot = startIn('active');
  robot.set({ safety: false });
  const report = robot.reports.at(-1);
  robot.set({ safety: true });
  robot.reports.length = 0;
  robot.wait(3000);
  expect(robot.reports).toEqual([report, report, report]);
});

test.each([
  ['in start-up', () => start(), 'active', /starting up/],
  ['while disabled', () => startIn('disabled'), 'active', /enabled first/],
  ['in manual mode', () => startIn('enabled', { autonomous: false }), 'active', /manual/],
  [
    'disabled and manual',
    () => startIn('disabled', { autonomous: false }),
    'active',
    /enabled first/,
  ],
  [
    'in a fault',
    () => startIn('disabled'),
    'enabled',
    /safety heartbeat is false/,
    { safety: false },
  ],
  ['in a warning', () => startIn('enabled'), 'active', /warning heartbeat/, { warning: false }],
  ['with a slip', () => startIn('disabled'), 'enable', /takes disabled, enabled, active/],
])(
  'a request %s is refused, and the commands that it offers work',
  (_title, begin, text, reason, fault) => {
    const robot = begin();
    robot.set(fault);
    robot.request(text);
    const { refusal } = robot.reports.at(-1);
    expect(refusal.reason).toMatch(reason);
    expect(refusal.remedy.startsWith('Once')).toBe(Boolean(fault) || robot.state() === 'start-up');

    robot.set({ safety: true, warning: true });
    robot.wait(3000);
    for (const [, topic, data] of refusal.remedy.matchAll(/--once (\S+) \S+ "data: (\w+)"/g)) {
      ({ '/r1/set_state': robot.setState, '/r1/set_mode': robot.setMode })[topic](data);
    }
    expect(robot.state()).toBe(text === 'active' ? 'active' : 'enabled');
    expect(robot.reports.at(-1).refusal).toBeUndefined();
  },
);

test('no sequence of inputs leaves the robot active against a false input', () => {
  const step = fc.oneof(
    fc.record({ input: fc.constantFrom('safety', 'warning', 'deadman'), value: fc.boolean() }),
    fc.record({ request: fc.constantFrom('enabled', 'active') }),
    fc.record({ mode: fc.constantFrom('manual', 'autonomous') }),
    fc.record({ ms: fc.constantFrom(100, 3000) }),
  );
  const property = fc.property(fc.array(step, { size: 'medium' }), (steps) => {
    const robot = startIn('active');
    for (const { input, value, request, mode, ms } of steps) {
      if (input) robot.set({ [input]: value });
      if (request) robot.request(request);
      if (mode) robot.setMode(mode);
      if (ms) robot.wait(ms);
      const { state, autonomous } = robot.published.at(-1);
      const { safety, warning, deadman } = robot.inputs;
      if (state === 'active') expect(safety && (autonomous ? warning : deadman)).toBe(true);
    }
    robot.stop();
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
