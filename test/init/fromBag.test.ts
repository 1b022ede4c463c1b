import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openBag } from '../../src/formats/bag/index.js';
import { planFor } from '../../src/tools/init/plan.js';
import { readRobot } from '../../src/tools/init/readRobot.js';
import { scratchFolder, sharedRecording, START_MS, writeMcap } from '../formats/writeBag.js';
import { createRig } from '../monitor/rig.js';
import { BOOL, plainRobot, planOf, PRESETS, TWIST } from './graphs.js';
import { writeAndCheck } from './writeAndCheck.js';

const SCAN = 'sensor_msgs/msg/LaserScan';
const ODOMETRY = 'nav_msgs/msg/Odometry';
const BATTERY = 'sensor_msgs/msg/BatteryState';

async function initFrom(path, namespace = '/') {
  const bag = await openBag(path);
  const robot = await readRobot(bag, namespace).finally(() => bag.close());
  return writeAndCheck(planFor(robot, PRESETS));
}

/** Each topic is [type, Hz, the message at a time or nothing], over 20 s. */
async function init(streams, namespace?) {
  const topics = {};
  const messages = [];
  for (const [topic, [type, rate, messageAt = () => ({})]] of Object.entries(streams)) {
    topics[topic] = { type };
    for (let index = 0; index < 20 * rate; index++) {
      const message = messageAt(index / rate, index);
      if (message) messages.push({ topic, at: index / rate, message });
    }
  }
  messages.sort((a, b) => a.at - b.at);
  return initFrom(await writeMcap(join(scratchFolder(), 'a.mcap'), topics, messages), namespace);
}

const twist = (x, z = 0) => ({ linear: { x }, angular: { z } });
const odometry = (x, z = 0) => ({ twist: { twist: twist(x, z) } });
const header = (at, frame_id = 'laser') => ({
  header: { frame_id, stamp: { sec: START_MS / 1000 + Math.floor(at), nanosec: (at % 1) * 1e9 } },
});

/** It drives until 10 s, and takes `braking` seconds to stop. */
const robot = ({ braking = 0.2, noise = 0, ns = '' } = {}) => ({
  [`${ns}/cmd_vel`]: [TWIST, 10, (at) => twist(at < 10 ? 0.6 : 0)],
  [`${ns}/odom`]: [ODOMETRY, 20, (at) => odometry(at < 10 + braking ? 0.6 : 0, noise)],
  [`${ns}/scan`]: [SCAN, 10, (at) => header(at)],
});

test('the steps begin with replay, and end with drill', async () => {
  const { printed, paths } = await init(robot({ ns: '/r1' }));
  expect(printed).toContain(
    `replay BAG --config '${paths.monitor}' --ros-args --params-file '${paths.controller}' -r __ns:=/r1`,
  );
  expect(printed).toMatch(/safety-controller drill \S+ --ros-args -r __ns:=\/r1$/);
});

test.for([
  [5, 'its death does not stop the robot'],
  [15, 'Such a gap will stop the robot'],
])('a lidar that ends at %i s is warned of', async ([end, warning]) => {
  const { printed } = await init({ ...robot(), '/scan': [SCAN, 10, (at) => at < end && {}] });
  expect(printed).toContain(warning);
});

describe('the rest check', () => {
  test('fits a base that is slow to stop, and noisy at rest', async () => {
    const { values, printed } = await init(robot({ braking: 0.7, noise: 0.12 }));
    expect(values).toMatchObject({
      odom_topic: 'odom',
      rest_budget: 1.1,
      rest_angular_speed: 0.18,
    });
    expect(printed).toContain('its one stop took 0.70 s, from 0.60 m/s');
  });

  test('is not loosened by one wild sample', async () => {
    const wild = (at) => odometry(at < 10.2 ? 0.6 : 0, [11, 15].includes(at) ? 125 : 0);
    const { values } = await init({ ...robot(), '/odom': [ODOMETRY, 20, wild] });
    expect(values).toMatchObject({ rest_budget: 0.5, rest_angular_speed: 0.05 });
  });

  test('says so if no stop was seen, and takes no driving for noise', async () => {
    const driven = (at) => odometry(at / 20);
    const { values, text } = await init({ '/scan': [SCAN, 10], '/odom': [ODOMETRY, 20, driven] });
    expect(text).toContain('rest_budget: 1.0 # unmeasured');
    expect(values).toMatchObject({ rest_linear_speed: 0.02, max_linear_speed: 0 });
  });

  test('is off beside a joystick', async () => {
    expect((await init({ ...robot(), '/joy_vel': [TWIST, 1] })).values.odom_topic).toBe('');
  });
});

test('the speed limit clears ordinary commands, and not a wild one', async () => {
  const commands = (at) => twist(0.6, at === 5 ? 94 : 0.3);
  const { values, printed } = await init({ ...robot(), '/cmd_vel': [TWIST, 10, commands] });
  expect(values).toMatchObject({ max_linear_speed: 0.9, max_angular_speed: 2 });
  expect(printed).toContain('94 rad/s');
});

test('a healthy robot with Nav2 gets no warning, and its costmap is no sensor', async () => {
  const cloud = ['sensor_msgs/msg/PointCloud2', 2];
  const { printed, checks } = await init({ ...robot(), '/local_costmap/voxels': cloud });
  expect(printed).not.toContain('Warning');
  expect(printed).toContain('Sensors measured: odom, scan\n');
  expect(checks['Nav2 controller'].node).toBe('/controller_server');
});

test.each([
  ['No Nav2 was found in the bag', {}],
  ['scan are up to 22.00 s ahead', { '/scan': [SCAN, 10, (at) => header(at + 22)] }],
  ['4.8 days behind', { '/scan': [SCAN, 10, (at) => header(at - 414_720)] }],
  ['sent only once', { '/cmd_vel': [TWIST, 0.1, (at) => twist(at ? 0 : 0.6)] }],
  ['2 frames ("l0", "l1")', { '/scan': [SCAN, 10, (at, index) => header(at, `l${index % 2}`)] }],
  ['7.00 s. Such a gap will stop', { '/scan': [SCAN, 10, (at) => (at <= 5 || at >= 12) && {}] }],
  ['polarity: bump\n', { '/bump': [BOOL, 10] }],
])('it says: %s', async (words, streams) => {
  expect((await init({ ...robot(), ...streams })).printed).toContain(words);
});

test('a stall of the network is no command that is sent once', async () => {
  const stalled = Object.entries(robot()).map(([name, [type, rate, messageAt]]) => [
    name,
    [type, rate, (at) => (at < 3 || at > 5) && messageAt(at)],
  ]);
  expect((await init(Object.fromEntries(stalled))).printed).not.toContain('only once');
});

test('odometry that ends with the motion is expected only while commanded', async () => {
  const { checks } = await init({ ...robot(), '/odom': [ODOMETRY, 20, (at) => at < 12 && {}] });
  expect(checks.odom.while_commanded).toBe('cmd_vel_filtered');
  expect((await init(robot())).checks.odom.while_commanded).toBeUndefined();
});

test('a topic’s name cannot write into the files', async () => {
  const { values } = await init({ ...robot(), '/bump\n    enforce: true': [BOOL, 1] });
  expect(values.enforce).toBe(false);
});

describe('a second scan', () => {
  test.each([
    ['/stable_scan', (at) => header(at + 0.01, 'odom'), 'info'],
    ['/scan_2', (at) => header(at), 'info'],
    ['/scan_rear', (at) => header(at, 'rear'), 'critical'],
    ['/scan_same_frame', (at) => header(at + 0.01), 'critical'],
  ])('%s', async (name, messageAt, severity) => {
    const { checks } = await init({ ...robot(), [name]: [SCAN, 10, messageAt] });
    expect([checks.scan.severity, checks[name.slice(1)].severity]).toEqual(['critical', severity]);
  });

  test('that the graph shows to be derived is critical only if Nav2 goes by it', () => {
    const severityWith = (to) => {
      const topics = plainRobot();
      topics['/scan'].to = ['/shaper'];
      topics['/shaped'] = { type: SCAN, from: ['/shaper'], to, rate: 2 };
      return writeAndCheck(planOf(topics)).checks.shaped.severity;
    };
    expect([severityWith([]), severityWith(['/amcl'])]).toEqual(['info', 'critical']);
  });
});

describe('the battery', () => {
  const withBattery = (percentage) =>
    init({ ...robot(), '/battery': [BATTERY, 1, () => ({ percentage })] });

  test.each([
    [96, 'msg.percentage < 15'],
    [1.04, 'msg.percentage < 0.15'],
    [NaN, undefined],
    [0, undefined],
  ])('at %d has the rule %s', async (percentage, condition) => {
    expect((await withBattery(percentage)).values['rules.battery.fault_when']).toBe(condition);
  });
});

test('two batteries on one topic are kept apart', async () => {
  const packs = (at, index) => ({ ...header(at, `pack${index % 2}`), percentage: 80 });
  const { values } = await init({ ...robot(), '/battery': [BATTERY, 2, packs] });
  expect(values).toMatchObject({
    'rules.battery.per': 'msg.header.frame_id',
    'rules.battery.min_sources': 2,
    'rules.battery.clears_when': 'msg.percentage > 20',
    'rules.battery.tolerate': 5,
  });
});

test('a bumper that two nodes publish needs both, once its polarity is chosen', () => {
  const bump = { type: BOOL, from: ['/left', '/right'], rate: 10 };
  const choose = (text) =>
    text
      .replace('# rules:', 'rules:')
      .replace(/^( {6})# /gm, '$1')
      .replace(/.*healthy_while.*\n/, '');
  const { values, printed } = writeAndCheck(planOf({ ...plainRobot(), '/bump': bump }), choose);
  expect(values['rules.bump.min_sources']).toBe(2);
  expect(printed).toContain('Warning: bump has 2 publishers');
});

describe('namespaces in a bag', () => {
  const fleet = { ...robot({ ns: '/a' }), ...robot({ ns: '/b' }), '/clock': [BOOL, 1] };

  test('a lone robot is found in its own, and a driver’s is no second robot', async () => {
    const { printed } = await init({ ...robot({ ns: '/a' }), '/a/wheels/odom': [ODOMETRY, 5] });
    expect(printed).toMatch(/Namespace: \/a\n.*\n.*measured: odom, scan, wheels\/odom\n/);
  });

  test('of several, one must be named', async () => {
    await expect(init(fleet)).rejects.toThrow('robots in /a, /b. Choose one');
    await expect(init(fleet, '/c')).rejects.toThrow('There is one in /a, /b');
    expect((await init(fleet, '/b')).printed).toContain('Sensors measured: odom, scan\n');
  });

  test('a bag with no robot is refused', async () => {
    await expect(init({ '/chatter': [BOOL, 1] })).rejects.toThrow('no sensor or velocity command');
  });
});

/** When the written check first holds and first stops the robot, in seconds, with messages at these times. */
function reactionsOf(check, times, end) {
  const rig = createRig({ ...check, name: 'it' });
  const seen = {};
  for (let next = 0; rig.world.now < end; rig.world.now += 10) {
    for (; times[next] <= rig.world.now; next++) rig.send(0);
    rig.step();
    if (!rig.engine.isWatching()) seen.hold ??= rig.world.now / 1000;
    if (rig.it.isFault) seen.stop ??= rig.world.now / 1000;
  }
  return seen;
}

test.for(['turtlebot3_mcap', 'turtlebot3_db3', 'pi_mouse_zstd'])(
  'the checks written from %s do not stop it, and catch its lidar when that is cut',
  async (name, { skip }) => {
    const path = sharedRecording(name, skip);
    const { checks } = await initFrom(path);
    const bag = await openBag(path);
    const stopping = Object.values(checks).filter(({ hold_for }) => hold_for);
    expect(stopping.map(({ topic }) => topic)).toEqual(expect.arrayContaining(['scan', 'odom']));
    for (const check of stopping) {
      const times = [];
      for await (const { time } of bag.messages([`/${check.topic}`])) times.push(time - bag.start);
      expect(reactionsOf(check, times, bag.end - bag.start).stop).toBeUndefined();
      const cut = times.filter((time) => time < 25_000);
      const { hold, stop } = reactionsOf(check, cut, 30_000);
      expect(hold - 25).toBeLessThan(0.55);
      expect(stop - 25).toBeLessThan(2.55);
    }
    bag.close();
  },
);
