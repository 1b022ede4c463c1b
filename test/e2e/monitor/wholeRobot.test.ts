import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CAUSES_TOPIC, readCauseReport } from '../../../src/formats/causes.js';
import { wallStamp } from '../../../src/ros/logger.js';
import { RELIABLE } from '../../../src/ros/rosNode.js';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { PATIENT_WITH_INPUTS, rigFor } from '../../support/index.js';

const TIMEOUT = 1.5;
/** The robot's fault, the check that finds it, and the code and the value that it gives. */
const FAULTS = [
  [
    'blind_scan',
    { type: 'blind', topic: 'scan', open_space: true, duration: 0.2 },
    'sensor_blind',
    /^0% /,
  ],
  [
    'frozen_scan',
    { type: 'frozen', topic: 'scan', odom_topic: 'odom', duration: 0.2 },
    'sensor_frozen',
    / s$/,
  ],
  [
    'frozen_localisation',
    { type: 'transform', from: 'map', to: 'base_scan', timeout: TIMEOUT },
    'transform_old',
    / s$/,
  ],
] as const;

const CHECKS = [
  { name: 'lidar', type: 'topic', topic: 'scan', timeout: TIMEOUT, latch: true },
  {
    name: 'odometry',
    type: 'topic',
    topic: 'odom',
    timeout: TIMEOUT,
    while_commanded: 'cmd_vel_filtered',
  },
  { name: 'host', type: 'host', max_disk: 100, max_memory: 100 },
  ...FAULTS.map(([name, check]) => ({
    name,
    ...check,
    severity: 'info',
    publish: { topic: `ok/${name}` },
  })),
];

const RULES = FAULTS.flatMap(([name]) =>
  Object.entries({
    topic: `ok/${name}`,
    healthy_while: 'msg.data',
    timeout: 60,
    reaction: 'hold',
    clear_time: 0.1,
  }).map(([key, value]) => [`rules.${name}.${key}`, value]),
);

test('a driving robot waits out what passes, stops for what does not, and says why', async (context) => {
  const rig = await rigFor(context);
  const { sandbox, node, observer, operator } = rig;
  const reports = new Map();
  node.subscribe(
    'diagnostic_msgs/msg/DiagnosticArray',
    CAUSES_TOPIC,
    { ...RELIABLE, depth: 100 },
    ({ status }) => {
      for (const report of status.map(readCauseReport))
        if (report) reports.set(report.topic, report);
    },
  );
  const clock = node.publisher('rosgraph_msgs/msg/Clock', '/clock');
  const runClock = () => sandbox.every(20, () => clock.publish({ clock: wallStamp() }));
  const stopClock = runClock();
  const setState = node.publisher('std_msgs/msg/String', 'set_state');

  const file = join(sandbox.home, 'monitor.yaml');
  writeFileSync(file, JSON.stringify({ checks: CHECKS }));
  const monitorArgs = toRosArgs({ safe_operation_timeout: 0.2, use_sim_time: true });
  const startMonitor = () => sandbox.start(['monitor', '--config', file, ...monitorArgs]);
  const monitor = startMonitor();
  const robot = rig.startRobot();
  rig.startNav2();
  sandbox.start([
    'robot-state',
    ...toRosArgs({ autonomous_mode: true, start_up_time: 0, heartbeat_timeout: 60 }),
  ]);
  rig.startController({
    ...PATIENT_WITH_INPUTS,
    'rules.monitor_watching.reaction': 'hold',
    ...Object.fromEntries(RULES),
    estop_topics: [],
    use_sim_time: true,
    max_blind_hold: 60,
  });

  async function request(data: string, isDone = () => observer.input('robot_state') === data) {
    const stop = sandbox.every(100, () => setState.publish({ data }));
    await sandbox.until(`an answer to ${data}`, isDone);
    stop();
  }
  async function baseGets(what: 'motion' | 'zero', since = Date.now()) {
    const isIt = (command) => isMotion(command) === (what === 'motion');
    return sandbox.until(
      () => `${what} (${observer.reason()})`,
      () => observer.all('base', since).find(isIt),
    );
  }
  /** Zero is sent, and nothing else for this long after `since`. */
  async function standsStill(since: number, seconds: number) {
    const zero = await baseGets('zero', since);
    await sandbox.until('the time to pass', () => Date.now() > since + seconds * 1000);
    expect(observer.all('base', zero.at).filter(isMotion)).toEqual([]);
  }

  await request('enabled');
  await request('active');
  await rig.untilState('ACTIVE');
  // The observer can discover the monitor after the controller has, and a frozen one not at all.
  await sandbox.until(
    'the observer to hear both heartbeats',
    () => observer.input('safety/heartbeat') && observer.input('warning/heartbeat'),
  );
  await operator.goTo({ x: 500, y: 0 });
  const { at: drivingSince } = await baseGets('motion');

  monitor.signal('SIGSTOP');
  await standsStill(Date.now(), TIMEOUT + 0.2);
  monitor.signal('SIGCONT');
  await baseGets('motion');

  stopClock();
  robot.signal('SIGSTOP');
  await standsStill(Date.now(), TIMEOUT + 0.5);
  robot.signal('SIGCONT');
  runClock();
  await baseGets('motion');

  for (const [fault, , code, measured] of FAULTS) {
    const since = Date.now();
    await operator.setFaults('sim_robot', [fault]);
    const cause = await sandbox.until(fault, () => reports.get(`/ok/${fault}`).causes[0]);
    expect(cause).toMatchObject({ check: fault, code, measured: expect.stringMatching(measured) });
    await baseGets('zero', since);
    await sandbox.until('the controller to name it', () => observer.reason().includes(fault));
    await operator.setFaults('sim_robot', []);
    await baseGets('motion');
  }
  expect(observer.all('input', drivingSince)).toEqual([]);
  expect(observer.all('state', drivingSince)).toEqual([]);
  expect(observer.liveGoals()).toContain('navigate_to_pose');

  // A lidar that dies while the monitor is frozen is a fault all the same.
  const frozenAt = Date.now();
  monitor.signal('SIGSTOP');
  await operator.setFaults('sim_robot', ['silent_scan']);
  await standsStill(frozenAt, TIMEOUT + 0.2);
  monitor.signal('SIGCONT');
  await rig.untilState('INACTIVE');
  await standsStill(frozenAt, 0);
  await request('active', () => reports.get('/robot_state').refusal);
  const state = reports.get('/robot_state');
  expect(state).toMatchObject({
    state: 'disabled',
    code: 'heartbeat_false',
    refusal: { request: 'active' },
  });
  expect(reports.get('/safety/heartbeat').causes[0]).toMatchObject({
    check: 'lidar',
    code: 'silent',
  });
  expect(reports.get(state.heartbeat).value).toBe(false);

  await operator.setFaults('sim_robot', []);
  monitor.signal('SIGKILL');
  const restarted = startMonitor();
  await sandbox.until('the odometry to be heard', () =>
    restarted.output().includes('odometry is OK'),
  );
  const { causes } = await sandbox.until('the latch', () => {
    const report = reports.get('/safety/heartbeat');
    return report.causes.length === 1 && report.causes[0].code === 'latched' && report;
  });
  expect(causes[0].text).toMatch(/latched until acknowledged: scan has been silent/);
  const acknowledge = node.client('std_srvs/srv/Trigger', 'safety_monitor/acknowledge');
  await sandbox.until('the heartbeat to rise', async () => {
    await acknowledge.call({}, 500).catch(() => {});
    return observer.input('safety/heartbeat');
  });
});
