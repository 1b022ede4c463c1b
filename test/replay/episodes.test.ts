import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatResult } from '../../src/tools/replay/formatResult.js';
import { replay } from '../../src/tools/replay/replay.js';
import { scratchFolder, writeMcap } from '../formats/writeBag.js';
import { fixture } from '../incident/samples.js';
import {
  bagOf,
  between,
  BOOL,
  ODOMETRY,
  RANGE,
  replayWith,
  SCAN,
  stampAt,
  storyOf,
  TWIST,
} from './bags.js';

const LATCHED = { qos: '- reliability: reliable\n  durability: transient_local' };
const lidar = { name: 'lidar', type: 'topic', topic: 'scan', timeout: 0.5, hold_for: 2 };
const scanCut = (from, to) => [SCAN, 10, (at) => !between(at, from, to) && {}];
const trueIn = (from, to) => [BOOL, 10, (at) => ({ data: between(at, from, to) })];
const odometry = (speedAt) => [
  ODOMETRY,
  20,
  (at) => ({ twist: { twist: { linear: { x: speedAt(at) } } } }),
];
const commands = (speedAt) => [TWIST, 20, (at) => ({ linear: { x: speedAt(at) } })];
const near = { topic: 'range', fault_when: 'msg.range < 1', timeout: 0.5, clear_time: 0 };
const marginsOf = ({ judged }, name) => judged.find((it) => it.name === name).margins;

describe('rules', () => {
  test('each reaction is an episode, and the strictest wins', async () => {
    const range = (at) => ({ range: between(at, 3, 4) ? 0.5 : between(at, 2, 8) ? 1.5 : 3 });
    const bag = bagOf(12, {
      '/range': [RANGE, 10, range],
      '/estop': trueIn(6, 9),
      '/low': trueIn(1, 11),
    });
    const rules = {
      near: { ...near, reaction: 'hold' },
      far: {
        ...near,
        fault_when: 'msg.range < 2',
        reaction: 'slow',
        max_linear_speed: 0.2,
        max_angular_speed: 0.5,
      },
      low: { topic: 'low', fault_when: 'msg.data', reaction: 'report' },
    };
    const result = await replayWith(bag, { parameters: { rules, estop_topics: ['estop'] } });
    expect(storyOf(result)).toEqual([
      'report low:bad_value 1.0-11.0',
      'slow far:bad_value 2.0-3.0',
      'hold near:bad_value 3.0-4.0',
      'slow far:bad_value 4.0-6.0',
      'stop estop:estop:bad_value 6.0-9.8',
    ]);
    expect(result).toMatchObject({ lost: 4.8, totals: { slow: { count: 2, seconds: 3 } } });
  });

  test('a fault from the first message on is a stop, and a latch stands to the end', async () => {
    const parameters = { estop_topics: ['estop'], latch_on: ['estop'] };
    const result = await replayWith(bagOf(4, { '/estop': trueIn(0, 1) }), { parameters });
    expect(storyOf(result)).toEqual(['stop estop:estop:bad_value 0.0-4.0']);
    expect(formatResult(result)).toMatch(/to the end[^]*nobody resets a latch/);
  });

  test.for([
    [3, ['hold near:bad_value 1.0-2.0']],
    [8, ['hold near:bad_value 1.0-2.0', 'stop estop:estop:never_heard 5.0-8.8']],
  ])(
    'a topic that begins at %i s hides nothing, and is a fault only if that is late',
    async ([from, story]) => {
      const bag = bagOf(10, {
        '/range': [RANGE, 10, (at) => ({ range: between(at, 1, 2) ? 0.5 : 3 })],
        '/estop': [BOOL, 10, (at) => at >= from && { data: false }],
      });
      const parameters = {
        rules: { near: { ...near, reaction: 'hold' } },
        estop_topics: ['estop'],
      };
      expect(storyOf(await replayWith(bag, { parameters }))).toEqual(story);
    },
  );

  test('a near miss is measured for each source, and against `tolerate`', async () => {
    function range(at) {
      const frame_id = Math.round(at * 20) % 2 ? 'left' : 'right';
      const isLost = frame_id === 'left' && between(at, 2, 2.3);
      return !isLost && { header: { frame_id }, range: between(at, 4, 4.6) ? 0.5 : 3 };
    }
    const rules = { near: { ...near, per: 'msg.header.frame_id', tolerate: 1 } };
    const result = await replayWith(bagOf(6, { '/range': [RANGE, 20, range] }), {
      parameters: { rules },
    });
    expect(result.episodes).toEqual([]);
    expect(marginsOf(result, 'near')).toMatchObject([
      { of: 'gap', worst: 0.4, limit: 0.5, at: 1.95 },
      { of: 'bad value', worst: 0.6, limit: 1 },
    ]);
  });

  test.for([
    ['a field that is not there', [RANGE, 10], { fault_when: 'msg.rnage < 1' }, /rnage/],
    ['another type', [BOOL, 10], { message_type: RANGE }, /published as std_msgs\/msg\/Bool/],
    ['bytes that fit no type', [RANGE, 10, () => Uint8Array.of(0, 1, 0, 0)], {}, /is not a sensor/],
    [
      'a large message',
      [SCAN, 2, () => ({ ranges: Array(3000).fill(1) })],
      { fault_when: 'msg.range_min > 1' },
      /8192 at most/,
    ],
  ])('%s is a stop, as it is live', async ([, stream, more, text]) => {
    const parameters = { rules: { near: { ...near, ...more } } };
    const { episodes } = await replayWith(bagOf(2, { '/range': stream }), { parameters });
    expect(episodes).toMatchObject([{ reaction: 'stop', text: expect.stringMatching(text) }]);
  });

  test('a hold that the commands push against becomes a stop', async () => {
    const rules = { door: { topic: 'door', fault_when: 'msg.data', reaction: 'hold' } };
    const bag = bagOf(9, { '/door': trueIn(1, 99), '/cmd_vel': commands(() => 0.3) });
    const { episodes } = await replayWith(bag, { parameters: { rules } });
    expect(episodes).toMatchObject([
      { reaction: 'hold', start: 1 },
      {
        reaction: 'stop',
        start: expect.closeTo(6, 0),
        text: expect.stringMatching(/max_blind_hold/),
      },
    ]);
  });

  test('odometry is compared with what the base was sent, and with nothing if that is unknown', async () => {
    const causesOn = async (streams) =>
      (await replayWith(bagOf(6, streams))).episodes.map((it) => it.cause);
    const standing = { '/cmd_vel': commands(() => 0.3), '/odom': odometry(() => 0) };
    expect(await causesOn(standing)).toEqual(['not_following:bad_value']);
    expect(await causesOn({ ...standing, '/cmd_vel_filtered': commands(() => 0) })).toEqual([]);
    expect(await causesOn({ '/odom': odometry(() => 1) })).toEqual([]);
  });

  test('a jump of months in the times is a silence like any other', async () => {
    const messages = [0, 1, 1e7].map((at) => ({ topic: '/estop', at, message: { data: false } }));
    const bag = writeMcap(
      join(scratchFolder(), 'bag.mcap'),
      { '/estop': { type: BOOL } },
      messages,
    );
    const { episodes } = await replayWith(bag, { parameters: { estop_topics: ['estop'] } });
    expect(episodes).toMatchObject([{ cause: 'estop:estop:silent', start: 2.5 }]);
  });
});

describe('checks', () => {
  test('a late sensor holds and a dead one stops, also within the first seconds', async () => {
    const scan = [SCAN, 10, (at) => !between(at, 1.05, 1.75) && !between(at, 3.05, 6.95) && {}];
    const result = await replayWith(bagOf(20, { '/scan': scan }), { checks: [lidar] });
    expect(storyOf(result)).toEqual([
      'hold lidar:silent 1.5-2.0',
      'hold lidar:silent 3.5-5.5',
      expect.stringMatching(/^stop lidar:silent 5.5-17.[89]$/),
    ]);
    expect(marginsOf(result, 'lidar')).toEqual([{ of: 'gap', worst: 4, limit: 0.5, at: 3 }]);
  });

  test('the monitor takes its own parameters from the same command line', async () => {
    const bag = bagOf(10, { '/scan': scanCut(1.05, 4.95) });
    const result = await replayWith(bag, { checks: [lidar] }, [
      '-p',
      'safe_operation_timeout:=1.0',
    ]);
    expect(result.episodes[1].end).toBeCloseTo(6.8, 0);
  });

  test('a check that stops nothing is a report, and one with its own Bool reaches its rule', async () => {
    const check = { type: 'expression', fault_when: 'msg.data', severity: 'info' };
    const checks = [
      { ...check, name: 'lamp', topic: 'lamp' },
      { ...check, name: 'door', topic: 'door', publish: { topic: 'door_shut' } },
    ];
    const rules = {
      shut: { topic: 'door_shut', healthy_while: 'msg.data', reaction: 'hold', clear_time: 0 },
    };
    const bag = bagOf(5, { '/lamp': trueIn(1, 2), '/door': trueIn(3, 4) });
    expect(storyOf(await replayWith(bag, { checks, parameters: { rules } }))).toEqual([
      'report lamp:bad_value 1.0-2.0',
      'hold door:bad_value 3.0-4.0',
    ]);
  });

  test('transforms, rates and diagnostics are judged on the clock of the recording', async () => {
    const link = (at, frame_id, child_frame_id) => ({
      transforms: [
        {
          header: { stamp: stampAt(at), frame_id },
          child_frame_id,
          transform: { rotation: { w: 1 } },
        },
      ],
    });
    const bag = bagOf(12, {
      '/tf': [
        'tf2_msgs/msg/TFMessage',
        10,
        (at) => !between(at, 2.05, 3.45) && link(at, 'odom', 'base'),
      ],
      '/tf_static': ['tf2_msgs/msg/TFMessage', 0.01, (at) => link(at, 'base', 'laser'), LATCHED],
      '/scan': [SCAN, 20, (at) => (at < 8 || Math.round(at * 20) % 2 === 0) && {}],
      '/diagnostics': [
        'diagnostic_msgs/msg/DiagnosticArray',
        1,
        (at) => ({ status: [{ name: 'motor', level: at === 5 ? 2 : 0, message: 'hot' }] }),
      ],
    });
    const checks = [
      { name: 'frames', type: 'transform', from: 'odom', to: 'laser' },
      { name: 'motor', type: 'diagnostics', status: 'motor' },
      { name: 'rate', type: 'topic', topic: 'scan', rate: 20 },
    ].map((check) => ({ ...check, severity: 'info' }));
    const result = await replayWith(bag, { checks });
    expect(storyOf(result)).toEqual([
      'report frames:transform_old 3.0-3.5',
      'report motor:diagnostic 5.0-6.0',
      expect.stringMatching(/^report rate:low_rate 1[01]\.\d-12.0/),
    ]);
    expect(marginsOf(result, 'frames')).toMatchObject([
      { of: 'age', worst: expect.closeTo(1.5, 0), limit: 1 },
    ]);
    expect(marginsOf(result, 'rate')[1]).toMatchObject({
      of: 'rate',
      worst: expect.closeTo(10, 0),
      limit: 18,
    });
  });

  test('a paused simulator holds the robot, and its sensors are not blamed', async () => {
    const simTime = (at) => (at < 2 ? at : Math.max(2, at - 4)) + 1;
    const bag = bagOf(9, {
      '/clock': ['rosgraph_msgs/msg/Clock', 50, (at) => ({ clock: stampAt(simTime(at)) })],
      '/scan': scanCut(2.05, 6.05),
    });
    const { episodes } = await replayWith(bag, { checks: [lidar] }, ['-p', 'use_sim_time:=true']);
    expect(episodes).toMatchObject([{ reaction: 'hold', cause: 'simulator:paused' }]);
  });

  test('no program and no reaction runs, and what is left out is named', async () => {
    const trace = join(scratchFolder(), 'ran');
    const command = ['touch', trace];
    const checks = [
      lidar,
      { name: 'script', type: 'script', command },
      { name: 'camera', type: 'topic', topic: 'image', timeout: 1 },
      { name: 'vendor', type: 'expression', topic: 'vendor', fault_when: 'msg.bad' },
    ];
    const reactions = [{ name: 'touch', checks: ['lidar'], steps: [{ type: 'command', command }] }];
    const bag = bagOf(5, {
      '/scan': scanCut(1, 99),
      '/vendor': ['acme/msg/State', 1, () => Uint8Array.of(0, 1, 0, 0, 1)],
      '/front/range': [RANGE, 1],
    });
    const result = await replayWith(bag, { checks, reactions, parameters: { rules: { near } } }, [
      '-r',
      '__ns:=/',
    ]);
    expect(result.totals.stop.count).toBe(1);
    expect(existsSync(trace)).toBe(false);
    expect(Object.fromEntries(result.leftOut.map(({ name, why }) => [name, why]))).toMatchObject({
      near: 'the bag has no message on /range, but has /front/range',
      runaway: 'the bag has no message on /odom',
      script: 'a replay runs no program',
      camera: 'the bag has no message on /image',
      vendor: expect.stringMatching(/does not define acme\/msg\/State/),
    });
  });

  test("the recorded heartbeat gives way to the replayed one, unless the bag lacks a check's topic", async () => {
    const bag = bagOf(5, {
      '/scan': [SCAN, 10],
      '/safety/heartbeat': [BOOL, 10, (at) => ({ data: at < 2 })],
    });
    const stopsUnder = async (checks) => (await replayWith(bag, { checks })).totals.stop.count;
    expect(await stopsUnder(undefined)).toBe(1);
    expect(await stopsUnder([lidar])).toBe(0);
    expect(await stopsUnder([lidar, { ...lidar, name: 'rear', topic: 'rear' }])).toBe(1);
  });
});

describe('what a bag lacks', () => {
  test('damage ends the replay, and is not taken for a dead sensor', async () => {
    const path = await bagOf(12, { '/scan': [SCAN, 10] });
    const bytes = readFileSync(path);
    writeFileSync(path, bytes.fill(7, bytes.length >> 1, (bytes.length >> 1) + 3000));
    const result = await replayWith(path, { checks: [lidar] });
    expect(result.episodes).toEqual([]);
    expect(result.duration).toBeLessThan(8);
    expect(result.caveats).toContainEqual(expect.stringContaining('is damaged'));
  });

  test("without the gate's output, its input tells when the base was commanded", async () => {
    const bag = bagOf(6, { '/cmd_vel': commands(() => 0.1), '/scan': scanCut(2, 99) });
    const checks = [{ ...lidar, while_commanded: 'cmd_vel_filtered' }];
    expect(storyOf(await replayWith(bag, { checks }))).toEqual([
      'hold lidar:silent 2.4-4.4',
      'stop lidar:silent 4.4-6.0',
    ]);
  });

  test.for([
    [2, 0],
    [1, 1],
  ])('min_sources: 2 with %i publishers gives %i stops', async ([publishers, stops]) => {
    const qos = '- reliability: reliable\n'.repeat(publishers);
    const rules = { both: { topic: 'both', fault_when: 'msg.data', min_sources: 2 } };
    const bag = bagOf(7, { '/both': [...trueIn(0, 0), { qos }] });
    expect((await replayWith(bag, { parameters: { rules } })).totals.stop.count).toBe(stops);
  });

  test('a mistyped topic is shown its likeness, and what it would do live', async () => {
    const rule = { topic: 'estpo', fault_when: 'msg.data' };
    const rules = { button: rule, event: { ...rule, if_silent: 'ok' } };
    const bag = bagOf(2, { '/estop': trueIn(0, 1), '/scan': [SCAN, 10] });
    const printed = formatResult(await replayWith(bag, { parameters: { rules }, checks: [lidar] }));
    expect(printed).toContain('no message on /estpo, but has /estop');
    expect(printed).toContain('will not let it drive: button.');
  });
});

describe('names', () => {
  const files = { checks: [lidar] };

  test('one robot is found in its namespace, and of two one must be named', async () => {
    const first = { '/a/r1/scan': scanCut(1, 2) };
    expect(await replayWith(bagOf(3, first), files)).toMatchObject({
      namespace: '/a/r1',
      totals: { hold: { count: 1 } },
    });
    const both = bagOf(3, { ...first, '/a/r2/scan': [SCAN, 10] });
    await expect(replayWith(both, files)).rejects.toThrow(/robots in \/a\/r1, \/a\/r2. Choose/);
    expect(await replayWith(both, files, ['-r', '__ns:=/a/r2'])).toMatchObject({
      episodes: [],
      judged: [{ topic: '/a/r2/scan' }],
    });
  });

  test('a remapping applies, and an argument that would be lost is refused', async () => {
    const bag = bagOf(3, { '/laser': scanCut(1, 2) });
    expect((await replayWith(bag, files, ['-r', 'scan:=laser'])).totals.hold.count).toBe(1);
    expect(formatResult(await replayWith(bag, files))).toMatch(/this proves little/);
    await expect(replayWith(bag, files, ['--json'])).rejects.toThrow(/not --json/);
    await expect(replayWith(bag, files, ['-p', 'max_hld:=1'])).rejects.toThrow(/max_hold/);
  });
});

describe('an incident', () => {
  const withChange = async (...rosArgs) => storyOf(await replay(fixture(2), { rosArgs }));

  test('brings its parameters and its root cause, and takes a change', async () => {
    expect(await withChange()).toEqual([
      'slow near:bad_value 3.3-5.0',
      'hold protective:bad_value 5.0-7.0',
      'stop lidar:silent 10.0-15.0',
    ]);
    expect(await withChange('-p', 'rules.protective.tolerate:=2.0')).not.toContainEqual(
      expect.stringMatching(/^hold/),
    );
  });

  test('is not cleared by a monitor file whose topics it never held', async () => {
    const result = await replayWith(fixture(2), { checks: [lidar] });
    expect(storyOf(result)).toEqual(['stop lidar:silent 10.0-15.0']);
    expect(formatResult(result)).toMatch(/the recorded \/safety\/heartbeat counts too/);
  });

  test('says so if the rule that made its stop is not judged', async () => {
    const parameters = { require_safety_heartbeat: false };
    const result = await replayWith(fixture(1), { parameters });
    expect(result.episodes).toEqual([]);
    expect(formatResult(result)).toMatch(/this replay cannot show it/);
  });
});
