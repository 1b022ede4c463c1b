import {
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { prepareFolder, writeNewFiles } from '../../src/tools/init/newFiles.js';
import { sumUp } from '../../src/tools/init/traffic.js';
import { BOOL, plainRobot, planOf, PRESETS, TWIST } from './graphs.js';
import { writeAndCheck } from './writeAndCheck.js';

const scratch = mkdtempSync(join(tmpdir(), 'init-'));
afterAll(() => rmSync(scratch, { recursive: true }));
const newFolder = () => mkdtempSync(join(scratch, 'my robot'));

const init = (topics, namespace?, edit?) => writeAndCheck(planOf(topics, namespace), edit);

const plus = (topics) => ({ ...plainRobot(), ...topics });
const ruleKeysOf = (values) => Object.keys(values).filter((key) => key.startsWith('rules.'));

describe('init', () => {
  test('only watches at first, and requires just what its monitor supplies', () => {
    const { values, printed, paths } = init(plainRobot());
    expect(values).toMatchObject({
      enforce: false,
      cmd_vel_in_topic: 'cmd_vel',
      cmd_vel_out_topic: 'cmd_vel_filtered',
      odom_topic: 'odom',
      require_robot_state: false,
      require_autonomous_mode: false,
      require_safety_heartbeat: true,
      require_warning_heartbeat: true,
    });
    expect(printed).toContain(
      `'params_file:=${paths.controller}' 'monitor_config:=${paths.monitor}'`,
    );
    expect(printed).toContain('Make /base listen to /cmd_vel_filtered in place of /cmd_vel');
  });

  test('holds by the usual gap, and stops only well after the worst', () => {
    const imu = {
      type: 'sensor_msgs/msg/Imu',
      from: ['/imu'],
      rate: 100,
      usualGap: 0.4,
      longestGap: 2,
    };
    const { checks } = init(plus({ '/on': imu }));
    expect([checks.scan.timeout, checks.odom.timeout, checks.on.timeout]).toEqual([1.5, 0.5, 0.8]);
    expect([checks.scan.hold_for, checks.on.hold_for]).toEqual([2, 3.2]);
  });

  test('watches nothing that would keep a healthy robot stopped', () => {
    const cloud = { type: 'sensor_msgs/msg/PointCloud2' };
    const { checks, values } = init(
      plus({
        '/local_costmap/voxels': { ...cloud, from: ['/local_costmap/local_costmap'], rate: 5 },
        '/lazy': { ...cloud, from: ['/camera'] },
        '/odom': { type: 'nav_msgs/msg/Odometry', from: ['/base'] },
      }),
    );
    const topicChecks = Object.values(checks).filter(({ type }) => type === 'topic');
    expect(topicChecks.map(({ topic }) => topic)).toEqual(['scan', 'odom']);
    expect(checks.odom.while_commanded).toBe('cmd_vel_filtered');
    expect(values.odom_topic).toBe('');
  });

  test('watches a camera by its images only if it has no camera_info', () => {
    const image = { type: 'sensor_msgs/msg/Image', from: ['/camera'], rate: 15 };
    const info = { ...image, type: 'sensor_msgs/msg/CameraInfo' };
    const { printed } = init(plus({ '/a/image': image, '/a/info': info, '/b/image': image }));
    expect(printed).toContain('Sensors measured: scan, odom, a/info, b/image\n');
  });

  test('leaves the rest check off before a mux', () => {
    const mux = { type: TWIST, from: ['/collision_monitor'], to: ['/twist_mux', '/rviz2'] };
    const { values, printed } = init(plus({ '/nav_vel': mux }));
    expect(values).toMatchObject({ cmd_vel_in_topic: 'nav_vel', odom_topic: '' });
    expect(printed).toContain('Make /twist_mux listen to /cmd_vel_filtered in place of /nav_vel');
  });

  test('takes the inputs that exist, at their own pace, and starts no second heartbeat', () => {
    const { values, printed } = init(
      plus({
        '/robot_state': { type: 'mir_msgs/msg/RobotState', from: ['/mir'] },
        '/autonomous_mode': { type: BOOL, from: ['/key'], latched: true, value: true },
        '/safety/heartbeat': { type: BOOL, from: ['/sentor'], rate: 1, value: true },
        '/warning/heartbeat': { type: BOOL, to: ['/lamp'] },
      }),
    );
    expect(values).toMatchObject({
      require_robot_state: false,
      require_autonomous_mode: true,
      require_safety_heartbeat: true,
      require_warning_heartbeat: false,
      'rules.autonomous_mode.timeout': 0,
      'rules.safety_heartbeat.timeout': 3,
    });
    expect(printed).not.toContain('monitor_config');
  });

  test("keeps a message's text inside its comment", () => {
    const value = 'x\u2028    enforce: true\n';
    const state = { type: 'std_msgs/msg/String', from: ['/state'], rate: 10, value };
    expect(init(plus({ '/robot_state': state })).values.enforce).toBe(false);
  });

  test('writes usable files for a bare base', () => {
    const { checks } = init({ '/cmd_vel': { type: TWIST, to: ['/base'] } });
    expect(Object.keys(checks)).toEqual(['this computer']);
  });
});

describe('a likely e-stop', () => {
  const topics = plus({
    '/base/estop_ok': { type: BOOL, from: ['/base'], rate: 10, value: true },
    '/backstop_lamp': { type: BOOL, from: ['/base'] },
  });
  const uncomment = (text) => text.replace('# rules:', 'rules:').replace(/^( {6})# /gm, '$1');

  test('is suggested with what it read, and is no rule yet', () => {
    const { text, values, printed } = init(topics);
    expect(text).toContain('base/estop_ok may be a stop signal: /base publishes it, and read true');
    expect(printed).toMatch(/polarity: base\/estop_ok$/m);
    expect(ruleKeysOf(values)).toEqual([]);
  });

  test('becomes one only when a polarity is chosen', () => {
    expect(() => init(topics, '/', uncomment)).toThrow('not both');
    const { values } = init(topics, '/', (text) => uncomment(text).replace(/.*fault_when.*\n/, ''));
    expect(values['rules.base_estop_ok.healthy_while']).toBe('msg.data');
  });
});

describe('the preset that fits', () => {
  const STANDARD_INPUT = /^rules\.(robot_state|autonomous_mode|\w+_heartbeat)\./;
  const topicsOf = (...names) =>
    Object.fromEntries(
      PRESETS.filter(({ name }) => names.includes(name))
        .flatMap(({ rules }) => rules)
        .map(({ topic, messageType }) => [
          topic.replace(/^\/?/, '/'),
          { type: messageType, from: ['/driver'] },
        ]),
    );

  test.each(PRESETS.filter(({ name }) => name !== 'deadman'))(
    'is written out whole: $name',
    (preset) => {
      const { values, text } = init(plus(topicsOf(preset.name, 'deadman')));
      const own = Object.entries(preset.parameters).filter(
        ([key]) =>
          !STANDARD_INPUT.test(key) && !/^(require_|enforce|odom_topic|rest_budget)/.test(key),
      );
      expect(values).toMatchObject(Object.fromEntries(own));
      expect(ruleKeysOf(values).sort()).toEqual(ruleKeysOf(Object.fromEntries(own)).sort());
      expect(values.odom_topic).toBe(preset.isBase ? '' : 'odom');
      expect(text).not.toContain('may be a stop signal');
    },
  );

  test("goes with a scanner's, and moves Nav2 instead of the base", () => {
    const { printed } = init(plus(topicsOf('husarion', 'sick_scanner')));
    expect(printed).toContain('Preset: husarion, sick_scanner');
    expect(printed).toContain(
      'Make /velocity_smoother publish on /cmd_vel_unfiltered in place of /cmd_vel',
    );
    expect(printed).toContain('cmd_vel_in_topic:=cmd_vel cmd_vel_out_topic:=cmd_vel_filtered');
  });

  test('needs the type as well as the name', () => {
    const other = { type: 'std_msgs/msg/String', from: ['/base'] };
    expect(init(plus({ '/wheel_status': other })).printed).toContain('Preset: none fits');
  });
});

describe('namespaces', () => {
  const fleet = { ...plainRobot('/a'), ...plainRobot('/ab') };

  test('a lone robot is found in its own, and the files stay relative', () => {
    const { printed, checks, values } = init(plainRobot('/site/a'));
    expect(printed).toContain('namespace:=/site/a');
    expect([checks.scan.topic, values.cmd_vel_in_topic]).toEqual(['scan', 'cmd_vel']);
  });

  test('of several, one must be named, and the others are left out', () => {
    expect(() => init(fleet)).toThrow('there are robots in /a, /ab. Choose one');
    expect(init(fleet, '/a').printed).toContain('Sensors measured: scan, odom\n');
    expect(init({ ...fleet, ...plainRobot() }).printed).toContain('Sensors measured: scan, odom\n');
  });

  test('an empty one is refused, with where to look', () => {
    expect(() => init({})).toThrow(/no robot was found in \/ on ROS domain/);
    expect(() => init(fleet, '/c')).toThrow('There is one in /a, /ab');
  });
});

test('a burst is no rate', () => {
  expect(sumUp([0, 100, 400], 450)).toMatchObject({ rate: 5, longestGap: 0.3 });
  expect(sumUp([0, 1, 2, 3], 6000).rate).toBeUndefined();
  expect(sumUp([], 6000)).toMatchObject({ count: 0, rate: undefined });
});

describe('the folder', () => {
  test('is refused for a file of either name, even a broken link', async () => {
    const folder = newFolder();
    symlinkSync('nowhere', join(folder, 'b'));
    await expect(prepareFolder(folder, [join(folder, 'a'), join(folder, 'b')])).rejects.toThrow(
      'overwrites nothing',
    );
  });

  test('is refused if it is a file, or cannot be made', async () => {
    const file = join(newFolder(), 'file');
    writeFileSync(file, '');
    for (const folder of [file, join(file, 'below')])
      await expect(prepareFolder(folder, [])).rejects.toThrow('cannot write to the folder');
  });

  test('is left as it was if a file appears meanwhile', async () => {
    const folder = newFolder();
    const [a, b] = [join(folder, 'a'), join(folder, 'b')];
    writeFileSync(b, 'mine');
    await expect(writeNewFiles({ [a]: 'new', [b]: 'new' })).rejects.toThrow('nothing was written');
    expect([readdirSync(folder), readFileSync(b, 'utf8')]).toEqual([['b'], 'mine']);
  });
});
