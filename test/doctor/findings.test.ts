import { expect, test } from 'vitest';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { examine, formatFindings } from '../../src/tools/doctor/examine.js';
import { snapshot } from '../incident/samples.js';

const [TWIST, STAMPED, BOOL] = [
  'geometry_msgs/msg/Twist',
  'geometry_msgs/msg/TwistStamped',
  'std_msgs/msg/Bool',
];
const end = (node: string, more = {}) => ({
  node,
  type: TWIST,
  reliable: true,
  latched: false,
  deadline: Infinity,
  lease: Infinity,
  ...more,
});

const rule = (name: string, more = {}) => ({
  name,
  topic: '',
  type: '',
  reaction: 'stop',
  speedLimit: { linear: null, angular: null },
  directions: [],
  ifSilent: 'stale',
  problem: null,
  condition: 'good',
  value: null,
  age: 10,
  limit: 1500,
  ...more,
});

/** The survey of a robot that is wired well, for a test to spoil. */
function soundRobot() {
  const publishers = {
    '/safety_controller/replicas': [end('/safety_controller')],
    '/safety_controller/lock': [end('/safety_controller')],
    '/cmd_vel': [end('/smoother')],
    '/cmd_vel_filtered': [end('/safety_controller')],
    '/estop': [end('/button', { type: BOOL })],
  };
  const subscribers = {
    '/cmd_vel': [end('/safety_controller')],
    '/cmd_vel_filtered': [end('/base')],
  };
  return {
    publishers,
    subscribers,
    graph: {
      publishersOf: (topic) => publishers[topic] ?? [],
      subscribersOf: (topic) => subscribers[topic] ?? [],
      topics: () =>
        Object.entries(publishers).map(([name, ends]) => ({
          name,
          types: ends.map(({ type }) => type),
        })),
    },
    namespace: '/',
    controller: snapshot({ state: 'ACTIVE', permission: 'drive' }),
    parameters: Object.fromEntries(
      Object.entries(controllerSchema).map(([key, spec]) => [key, spec.default]),
    ),
    areParametersLive: true,
    topics: { in: '/cmd_vel', out: '/cmd_vel_filtered', odometry: undefined },
    rules: [rule('estop:estop', { topic: '/estop', type: BOOL, value: false })],
    causes: { checks: [], refusal: undefined },
    paces: new Map([['/estop', { count: 4, rate: 1, longestSilence: 1010 }]]),
    untyped: [],
    denied: new Map(),
    sharesMemory: false,
    servers: [{ name: '/controller_server', isPresent: true, usesSimTime: false }],
    managers: [
      { name: '/lifecycle_manager_navigation', servers: ['/controller_server'], isBonded: true },
    ],
  };
}

type Spoil = (robot: ReturnType<typeof soundRobot>) => unknown;

function findingsAfter(spoil: Spoil, level: string) {
  const robot = soundRobot();
  spoil(robot);
  return examine(robot)
    .filter((finding) => finding.level === level)
    .map(({ text, fix }) => `${text} ${fix}`);
}

function feedBase(robot, topic: string, senders: string[]) {
  robot.publishers[topic] = senders.map((sender) => end(sender));
  robot.subscribers[topic] = [end('/base')];
}

test('a sound robot gets advice only', () => {
  const text = formatFindings(examine(soundRobot()));
  expect(text).toMatch(/advice +There is no standby.\n +Fix: Start a second/);
  expect(text).toMatch(/No problems.$/);
});

test.each<[string, Spoil, RegExp]>([
  [
    'no controller',
    (robot) => (robot.controller = 'No controller is heard.'),
    /No controller is heard.*safety-controller run/,
  ],
  [
    'an escalation',
    (robot) => (robot.controller.escalation = 'it still moves'),
    /has escalated: it still moves/,
  ],
  [
    'silent odometry',
    (robot) => (robot.topics.odometry = '/odom'),
    /No nav_msgs\/msg\/Odometry arrives on \/odom/,
  ],
  [
    'a publisher on the output',
    (robot) => robot.publishers['/cmd_vel_filtered'].push(end('/docking')),
    /^\/docking publishes on \/cmd_vel_filtered.*Remap/,
  ],
  [
    'a base on both ends',
    (robot) => robot.subscribers['/cmd_vel'].push(end('/base')),
    /^\/base listens to \/cmd_vel as well/,
  ],
  [
    'a base left on the input',
    (robot) => robot.subscribers['/cmd_vel'].push(robot.subscribers['/cmd_vel_filtered'].pop()),
    /Nobody listens.*\/base listens to \/cmd_vel, so commands from \/smoother bypass/,
  ],
  [
    'only a recorder on the output',
    (robot) => (robot.subscribers['/cmd_vel_filtered'] = [end('/rosbag2_recorder')]),
    /Nobody listens/,
  ],
  [
    'Nav2 on another input of the base',
    (robot) => feedBase(robot, '/cmd_vel_nav', ['/controller_server']),
    /^\/controller_server publishes on \/cmd_vel_nav, which \/base takes/,
  ],
  [
    'a publisher behind the mux',
    (robot) => {
      robot.subscribers['/cmd_vel_filtered'] = [end('/mux')];
      feedBase(robot, '/wheels', ['/mux', '/docking']);
    },
    /^\/docking publishes on \/wheels, which \/mux feeds/,
  ],
  [
    'two types on the input',
    (robot) => robot.publishers['/cmd_vel'].push(end('/docking', { type: STAMPED })),
    /\/docking uses \/cmd_vel as \S+TwistStamped.*enable_stamped_cmd_vel/,
  ],
  [
    'an output type that the base does not take',
    (robot) => {
      robot.parameters.cmd_vel_out_type = 'twist';
      robot.subscribers['/cmd_vel_filtered'][0].type = STAMPED;
    },
    /\/base uses.*Set cmd_vel_out_type: auto/,
  ],
  [
    'a base that asks for a deadline',
    (robot) => (robot.subscribers['/cmd_vel_filtered'][0].deadline = 100),
    /QoS mismatch: \/base .* a deadline of 100 ms/,
  ],
  [
    'a lock that is expected to latch',
    (robot) => (robot.subscribers['/safety_controller/lock'] = [end('/mux', { latched: true })]),
    /QoS mismatch: \/mux .* transient local/,
  ],
  [
    'a missing input',
    (robot) => {
      delete robot.publishers['/estop'];
      Object.assign(robot.rules[0], { condition: 'stale', age: 9000 });
    },
    /Nobody publishes \/estop.*estop_topics/,
  ],
  [
    'an input of another type',
    (robot) => (robot.publishers['/estop'][0].type = TWIST),
    /\/button publishes \/estop as/,
  ],
  [
    'a slow input',
    (robot) => Object.assign(robot.paces.get('/estop'), { rate: 0.5, longestSilence: 2000 }),
    /too slow: 0.5 Hz from \/button, silent for up to 2 s, limit 1.5 s.*1.3 Hz.*estop_timeout/,
  ],
  [
    'an input that the controller finds stale',
    (robot) => (robot.rules[0].age = 9000),
    /silent for up to 9 s/,
  ],
  [
    'no age limit on a volatile input',
    (robot) => (robot.rules[0].limit = 0),
    /QoS mismatch.*\/button does not latch/,
  ],
  [
    "a user's rule that nobody feeds",
    (robot) =>
      robot.rules.push(rule('near', { topic: '/fields', condition: 'unheard', age: null })),
    /Nobody publishes \/fields. Rule near \(stop\).*correct rules.near.topic/,
  ],
  [
    'a rule that cannot be read',
    (robot) =>
      robot.rules.push(
        rule('near', { topic: '/fields', problem: 'near cannot be read: no such field' }),
      ),
    /^near cannot be read: no such field/,
  ],
  [
    'a stop for a runaway, without odometry',
    (robot) => robot.rules.push(rule('runaway')),
    /runaway \(stop\) is blind/,
  ],
  [
    'a replica with another table',
    (robot) => robot.controller.replicas.push({ node: '/standby', hasOtherRules: true }),
    /\/standby has other rules/,
  ],
  [
    'an escalate_service that cannot be called',
    (robot) => (robot.controller.escalateService = { name: 'halt', problem: 'it has no server' }),
    /it has no server.*escalate_request/,
  ],
  [
    'a missing server',
    (robot) => (robot.servers[0].isPresent = false),
    /\/controller_server is missing/,
  ],
  [
    'a silent server',
    (robot) => (robot.controller.nav2.servers = [{ name: '/controller_server', answering: false }]),
    /does not answer/,
  ],
  [
    'direct mode against bonds',
    (robot) => (robot.parameters.lifecycle_mode = 'direct'),
    /has bonds on.*bond_timeout/,
  ],
  [
    'a misnamed manager',
    (robot) =>
      Object.assign(robot.parameters, { lifecycle_mode: 'manager', lifecycle_manager: 'boss' }),
    /\/boss is missing.*one of \/lifecycle_manager_navigation/,
  ],
  [
    'servers on sim time',
    (robot) => (robot.servers[0].usesSimTime = true),
    /false for the controller, but true for \/controller_server/,
  ],
  [
    'sim time without a clock',
    (robot) => (robot.parameters.use_sim_time = robot.servers[0].usesSimTime = true),
    /nobody publishes \/clock/,
  ],
])('%s is one problem, with its fix', (_what, spoil, finding) => {
  expect(findingsAfter(spoil, 'problem')).toEqual([expect.stringMatching(finding)]);
});

test.each<[string, Spoil]>([
  ['teleoperation beside the gate', (robot) => feedBase(robot, '/cmd_vel_joy', ['/teleop'])],
  [
    'an input that only the controller has discovered',
    (robot) => delete robot.publishers['/estop'],
  ],
  [
    'direct mode with bonds off',
    (robot) => {
      robot.parameters.lifecycle_mode = 'direct';
      robot.managers[0].isBonded = false;
    },
  ],
  [
    'a rule whose topic may be silent, and is',
    (robot) => {
      robot.rules[0].ifSilent = 'ok';
      robot.paces.set('/estop', { count: 0, longestSilence: 4000 });
      robot.rules.push(rule('lock', { topic: '/lock', ifSilent: 'ok' }));
    },
  ],
  [
    'a type that only the controller has',
    (robot) => (robot.paces.clear(), robot.untyped.push('/estop')),
  ],
  ['an input near its limit', (robot) => (robot.paces.get('/estop').longestSilence = 1400)],
  [
    'a latched input that is silent',
    (robot) => {
      robot.rules[0].limit = 0;
      robot.paces.set('/estop', { count: 0, longestSilence: 4000 });
      robot.publishers['/estop'][0].latched = true;
    },
  ],
  [
    'a logger on both ends',
    (robot) => Object.values(robot.subscribers).forEach((ends) => ends.push(end('/logger'))),
  ],
  [
    'a tool on both ends',
    (robot) =>
      Object.values(robot.subscribers).forEach((ends) => ends.push(end('/foxglove_bridge'))),
  ],
])('%s is no problem', (_what, change) => {
  expect(findingsAfter(change, 'problem')).toEqual([]);
});

test('every rule is named with its reaction and what it read', () => {
  const robot = soundRobot();
  const slow = { reaction: 'slow', speedLimit: { linear: 0.3, angular: null }, condition: 'bad' };
  robot.publishers['/estop'][0].type = 'vendor/msg/Fields';
  robot.rules = [
    rule('near', {
      ...slow,
      topic: '/estop',
      type: 'vendor/msg/Fields',
      value: 'msg.clear is False',
    }),
    rule('orphan_goal', { reaction: 'report' }),
  ];
  expect(formatFindings(examine(robot))).toMatch(
    /Rule near \(slow to 0.3 m\/s\) is in fault: msg.clear is False.\n.*Rule orphan_goal \(report\)[^]*No problems/,
  );
});

test('with enforce off it says that nothing is protected, and asks for no rewiring', () => {
  const robot = soundRobot();
  robot.parameters.enforce = robot.controller.enforce = false;
  robot.subscribers['/cmd_vel'].push(robot.subscribers['/cmd_vel_filtered'].pop());
  robot.servers = [];
  const text = formatFindings(examine(robot));
  expect(text).toMatch(/^Controller\n +advice +This controller protects nothing[^]*No problems/);
  expect(text).not.toMatch(/Remap|bypass|escalate|lifecycle_mode/);
});

test.each([
  ['/bumpr', '/bumper', 'problem'],
  ['/bumper', '/robot1/bumper', 'problem'],
  ['/bumper_1', '/bumper_2', 'advice'],
  ['/joystick', '/bumper', 'advice'],
])('a rule on %s whose silence is healthy, beside %s, is a matter of %s', (topic, other, level) => {
  const findings = findingsAfter((robot) => {
    robot.rules.push(rule('bump', { topic, type: BOOL, ifSilent: 'ok', age: null }));
    robot.publishers[other] = [end('/base', { type: BOOL })];
  }, level).filter((text) => text.includes('guards nothing'));
  expect(findings).toHaveLength(1);
  expect(findings[0].includes(`Did you mean ${other}?`)).toBe(level === 'problem');
});

test("a condition that may be a mistake for the graph's type gets advice", () => {
  const advice = findingsAfter((robot) => {
    robot.rules.push(rule('joy', { topic: '/joy', type: 'sensor_msgs/msg/Joy' }));
    robot.parameters['rules.joy.topic'] = 'joy';
    robot.parameters['rules.joy.healthy_while'] = 'msg.buttons';
  }, 'advice');
  expect(advice).toContainEqual(expect.stringMatching(/^Rule joy .*any\(msg.buttons\)/));
});

function reportAfter(spoil: Spoil) {
  const robot = soundRobot();
  spoil(robot);
  return formatFindings(examine(robot));
}

test.each(['stop', 'hold'])(
  'a robot whose permission is %s is not said to have no problems',
  (permission) => {
    const reasons = [
      {
        source: 'nav2',
        text: 'it waits for Nav2',
        remedy: 'Nav2',
        code: '',
        chain: [],
        alongside: [],
      },
    ];
    const text = reportAfter((robot) => Object.assign(robot.controller, { permission, reasons }));
    expect(text).not.toContain('No problems');
    expect(text).toMatch(/but the robot may not drive.*it waits for Nav2.$/);
  },
);

test('only a type that is missing here is to be sourced', () => {
  const late = reportAfter((robot) => robot.paces.clear());
  expect(late).toMatch(/estop has only just appeared.*\n +Fix: Run this again/);
  const missing = reportAfter((robot) => (robot.paces.clear(), robot.untyped.push('/estop')));
  expect(missing).toContain('Source the workspace that has std_msgs/msg/Bool');
});

test('a topic that arrives here, and not at the controller, is a problem', () => {
  const text = reportAfter((robot) =>
    Object.assign(robot.rules[0], { condition: 'unheard', age: null }),
  );
  expect(text).toMatch(/PROBLEM +\/estop arrives here from \/button, but the controller has not/);
});

test.each([
  [true, /advice +\/odom is silent, as some simulators'/],
  [false, /PROBLEM +No \S+ arrives on \/odom/],
])('odometry that is published but silent, with use_sim_time %s', (use_sim_time, expected) => {
  const text = reportAfter((robot) => {
    robot.topics.odometry = '/odom';
    robot.publishers['/odom'] = [end('/base', { type: 'nav_msgs/msg/Odometry' })];
    robot.controller.gate.measured = null;
    robot.parameters.use_sim_time = use_sim_time;
  });
  expect(text).toMatch(expected);
});
