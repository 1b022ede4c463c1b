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
    controller: snapshot(),
    parameters: Object.fromEntries(
      Object.entries(controllerSchema).map(([key, spec]) => [key, spec.default]),
    ),
    areParametersLive: true,
    topics: { in: '/cmd_vel', out: '/cmd_vel_filtered', odometry: undefined },
    inputs: [
      {
        name: 'estop:estop',
        topic: '/estop',
        type: BOOL,
        limit: 1500,
        limitName: 'estop_timeout',
        count: 4,
        rate: 1,
        longestSilence: 1010,
      },
    ],
    causes: { checks: [], refusal: undefined },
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
    (robot) => delete robot.publishers['/estop'],
    /Nobody publishes \/estop.*estop_topics/,
  ],
  [
    'an input of another type',
    (robot) => (robot.publishers['/estop'][0].type = TWIST),
    /\/button publishes \/estop as/,
  ],
  [
    'a slow input',
    (robot) => Object.assign(robot.inputs[0], { rate: 0.5, longestSilence: 2000 }),
    /too slow: 0.5 Hz from \/button, silent for up to 2 s, limit 1.5 s.*1.3 Hz.*estop_timeout/,
  ],
  [
    'an input that the controller finds stale',
    (robot) => (robot.controller.inputs = [{ name: 'estop:estop', age: 9000 }]),
    /silent for up to 9 s/,
  ],
  [
    'no age limit on a volatile input',
    (robot) => (robot.inputs[0].limit = 0),
    /QoS mismatch.*\/button does not latch/,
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
    'direct mode with bonds off',
    (robot) => {
      robot.parameters.lifecycle_mode = 'direct';
      robot.managers[0].isBonded = false;
    },
  ],
  ['an input near its limit', (robot) => (robot.inputs[0].longestSilence = 1400)],
  [
    'a latched input that is silent',
    (robot) => {
      Object.assign(robot.inputs[0], { limit: 0, count: 0, longestSilence: 4000 });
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
