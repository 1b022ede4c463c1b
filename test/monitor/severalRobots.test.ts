import { expect, test } from 'vitest';
import { createDiagnosticsProbe } from '../../src/monitor/checks/diagnosticsProbe.js';
import { monitorSchema, prefixFrames } from '../../src/monitor/config/index.js';
import { followDiagnostics } from '../../src/monitor/senses/followDiagnostics.js';
import { followNodes } from '../../src/monitor/senses/followNodes.js';
import { createStatusOwners } from '../../src/monitor/senses/statusOwners.js';
import { recogniseEntries } from '../../src/reporting/causes/ownEntries.js';
import { qualify } from '../../src/ros/graph.js';

const [OK, ERROR] = [0, 2];
const LIDAR = 'lidar: Rate';

/** A monitor that follows one status and the top level. A publisher's id is its node's name. */
function monitorIn(
  namespace,
  others = [],
  { namesPublishers = true, topic = '/diagnostics' } = {},
) {
  const nodes = [qualify(namespace, 'safety_monitor'), ...others];
  const node = {
    name: 'safety_monitor',
    namespace,
    now: () => ({}),
    log: { info() {}, warn() {} },
    resolve: () => topic,
    middleware: { name: 'rmw_other', namesPublishers },
    graph: {
      nodes: () => nodes,
      publishersOf: () => nodes.map((it) => ({ id: namesPublishers ? it : '?', node: it })),
    },
  };
  const config = monitorSchema.parse({
    checks: [
      { name: 'one', type: 'diagnostics', status: LIDAR, timeout: 2 },
      { name: 'all', type: 'diagnostics', timeout: 2 },
    ],
  });
  const { robotsAt, findNode } = followNodes(node, []);
  let listener;
  const watch = (_source, it) => ((listener = it), { presenceOf: () => 'present' });
  const senses = followDiagnostics(node, watch, config, createStatusOwners(node, topic, robotsAt));
  const [one, all] = config.checks.map((check) => createDiagnosticsProbe(check, senses));
  let now = 0;
  return {
    node,
    nodes,
    find: (name) => findNode(name, (now += 1000)),
    /** Three seconds in which each of these nodes reports. */
    after(levels, name = LIDAR, duration = 3000) {
      for (const end = now + duration; now < end; senses.update((now += 250))) {
        for (const [publisher, level] of Object.entries(levels)) {
          if (!nodes.includes(publisher)) nodes.push(publisher);
          const status = [{ name, level, message: 'says', hardware_id: '', values: [] }];
          listener({ publisher, at: now, takenAt: now, decode: () => ({ status }) });
        }
      }
      return { ...one.read(now), top: all.read(now).level };
    },
  };
}

test.each([
  ['its number', '/robot1', '/robot2', []],
  ['its monitor', '/left', '/right', ['/right/safety_monitor']],
  ['its Nav2', '/left', '/right', ['/right/controller_server']],
  [
    'its controller, from the root',
    '/',
    '/right',
    ['/safety_controller', '/right/safety_controller'],
  ],
  ['its controller, in the root', '/left', '/', ['/safety_controller', '/left/safety_controller']],
  [
    'its Nav2, below ours',
    '/left',
    '/left/trailer',
    ['/left/bt_navigator', '/left/trailer/bt_navigator'],
  ],
])(
  'a robot that is known by %s neither stops us nor hides our dead driver',
  (_by, we, it, nodes) => {
    const { after } = monitorIn(we, nodes);
    const [ours, theirs] = [we, it].map((namespace) => qualify(namespace, 'lidar'));
    expect(after({ [theirs]: ERROR, [ours]: OK })).toMatchObject({ level: 'OK', top: 'OK' });
    expect(after({ [ours]: ERROR, [theirs]: OK })).toMatchObject({ level: 'ERROR', top: 'ERROR' });
    after({ [ours]: OK });
    expect(after({ [theirs]: OK })).toMatchObject({ level: 'STALE', top: 'STALE' });
  },
);

test.each([
  ['/', '/sensors/lidar', []],
  ['/', '/robot1/lidar', ['/robot1/controller_server', '/robot1/safety_controller']],
  ['/robot1', '/lidar', ['/robot1/controller_server']],
  ['/robot1', '/sensors/lidar', ['/robot1/controller_server']],
  ['/safety', '/lidar', ['/controller_server']],
  ['/', '/arm/lidar', ['/arm/safety_monitor']],
])('a lone robot with its monitor in %s hears %s', (namespace, driver, nodes) => {
  for (const namesPublishers of [true, false]) {
    const { after } = monitorIn(namespace, nodes, { namesPublishers });
    expect(after({ [driver]: OK })).toMatchObject({ level: 'OK', top: 'OK' });
    expect(after({ [driver]: ERROR })).toMatchObject({ reason: `${LIDAR}: says`, top: 'ERROR' });
  }
});

test('what a robot said before it was recognised is taken back', () => {
  const { after, nodes } = monitorIn('/left');
  after({ '/right/motor': ERROR }, 'motor: Heat');
  expect(after({ '/left/lidar': OK }).top).toBe('ERROR');
  nodes.push('/right/controller_server');
  expect(after({ '/left/lidar': OK }).top).toBe('OK');
});

test.each([
  ['outside both robots', '/robot1', '/lidar', true, /since it comes from \/lidar/],
  ['whose sender is not told', '/robot1', '/robot1/lidar', false, /rmw_other does not say who/],
])('a status %s counts only against us, and says why', (_, we, driver, namesPublishers, why) => {
  const { after } = monitorIn(we, ['/robot2/lidar'], { namesPublishers });
  const reason = expect.stringMatching(why);
  expect(after({ [driver]: ERROR })).toMatchObject({ level: 'ERROR', top: 'ERROR', reason });
  expect(after({ [driver]: OK })).toMatchObject({ level: 'STALE', top: 'STALE', reason });
});

test('a namesake that nothing shows to be another robot can stop us, and cannot vouch for us', () => {
  const { after } = monitorIn('/amr');
  expect(after({ '/amr/lidar': OK, '/rear/lidar': OK }).level).toBe('OK');
  expect(after({ '/amr/lidar': OK, '/rear/lidar': ERROR }).level).toBe('ERROR');
  after({ '/amr/lidar': OK, '/rear/lidar': OK });
  expect(after({ '/rear/lidar': OK }).level).toBe('STALE');
});

test('without senders, the last word of a robot that leaves does not become ours', () => {
  const { after, nodes } = monitorIn('/robot1', [], { namesPublishers: false });
  expect(after({ '/robot2/lidar': OK }).level).toBe('STALE');
  nodes.pop();
  expect(after({}, LIDAR, 1000).level).toBe('STALE');
});

test('in the root, a namesake in a namespace does not hide our dead driver', () => {
  const { after } = monitorIn('/');
  expect(after({ '/lidar': OK, '/other/lidar': OK }).level).toBe('OK');
  expect(after({ '/other/lidar': OK }).level).toBe('STALE');
});

test('without senders, a topic or a name in our namespace tells', () => {
  const anonymous = { namesPublishers: false };
  const own = monitorIn('/robot1', ['/robot2/a'], { ...anonymous, topic: '/robot1/diagnostics' });
  expect(own.after({ '/lidar': OK }).level).toBe('OK');
  const { after } = monitorIn('/robot1', ['/robot2/a'], anonymous);
  after({ '/robot2/a': ERROR }, '/robot2/a: Rate');
  expect(after({ '/robot1/a': OK }, '/robot1/a: Rate').top).toBe('OK');
});

test("a bare name finds a lone robot's node anywhere, and never another robot's", () => {
  expect(monitorIn('/', ['/sensors/lidar']).find('lidar')).toBe('/sensors/lidar');
  expect(monitorIn('/robot1', ['/robot2/lidar']).find('lidar')).toBeUndefined();
  expect(monitorIn('/a', ['/b/controller_server']).find('controller_server')).toBeUndefined();
  const { find, nodes } = monitorIn('/', ['/other/lidar', '/lidar']);
  expect(find('lidar')).toBe('/lidar');
  nodes.pop();
  expect(find('lidar')).toBeUndefined();
});

test("the controller takes no entry for a likely cause that may be another robot's", () => {
  const names = [LIDAR, 'robot1/lidar: Rate', 'robot2/lidar: Rate'];
  const blamed = (other) => names.filter(recogniseEntries(monitorIn('/robot1', [other]).node));
  expect(blamed('/sensors/lidar')).toEqual(names);
  expect(blamed('/robot2/lidar')).toEqual(['robot1/lidar: Rate']);
});

test('a frame prefix spares the map, and frames that have one', () => {
  const framesOf = (from, to, prefix) => {
    const config = monitorSchema.parse({ checks: [{ name: 'it', type: 'transform', from, to }] });
    const [check] = prefixFrames(config, prefix).checks;
    return `${check.from} ${check.to}`;
  };
  expect(framesOf('map', 'base_link', 'r1/')).toBe('map r1/base_link');
  expect(framesOf('dock/tag', 'r1_odom', 'r1_')).toBe('dock/tag r1_odom');
  expect(framesOf('odom', 'base_link', '')).toBe('odom base_link');
});
