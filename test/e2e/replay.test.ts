import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { openBag } from '../../src/formats/bag/index.js';
import { TELEMETRY_TOPIC } from '../../src/formats/telemetry.js';
import { BEST_EFFORT } from '../../src/ros/rosNode.js';
import { readTallies } from '../../src/tools/history/readTallies.js';
import { replay } from '../../src/tools/replay/replay.js';
import { scratchFolder, writeMcap } from '../formats/writeBag.js';
import { bagOf, between, BOOL, filesFor, RANGE, SCAN } from '../replay/bags.js';
import { record, sandboxFor } from '../support/index.js';

const BIN = resolve(import.meta.dirname, '../../bin/safety-controller');
const STREAMS = {
  '/low': [BOOL, 10, (at) => ({ data: between(at, 0.5, 1.5) })],
  '/range': [RANGE, 10, (at) => ({ range: between(at, 2, 3) ? 1.5 : between(at, 3, 4) ? 0.5 : 3 })],
  '/scan': [SCAN, 10, (at) => at < 4.5 && {}],
};
const zone = { topic: 'range', timeout: 30, clear_time: 0 };
const FILES = {
  checks: [{ name: 'lidar', type: 'topic', topic: 'scan', timeout: 1.5, hold_for: 1 }],
  parameters: {
    enforce: false,
    lifecycle_mode: 'none',
    heartbeat_timeout: 30,
    stall_timeout: 30,
    rules: {
      monitor_watching: { timeout: 30 },
      low: { topic: 'low', timeout: 30, fault_when: 'msg.data', reaction: 'report' },
      far: {
        ...zone,
        fault_when: '1 < msg.range < 2',
        reaction: 'slow',
        max_linear_speed: 0.2,
        max_angular_speed: 0.5,
      },
      near: { ...zone, fault_when: 'msg.range < 1', reaction: 'hold' },
    },
  },
};

test('the command needs no ROS and no runtime, and its exit code follows --fail-on', async () => {
  const bag = await bagOf(4.4, STREAMS);
  const { monitorFiles, rosArgs } = filesFor(FILES);
  const HOME = scratchFolder();
  const run = (...args) =>
    spawnSync(BIN, ['replay', ...args, '--config', ...monitorFiles, ...rosArgs], {
      env: { PATH: `${resolve(process.execPath, '..')}:/usr/bin:/bin`, HOME },
      encoding: 'utf8',
    });

  const passing = run(bag, '--json', '--fail-on', 'stop');
  expect(passing).toMatchObject({ status: 0, stderr: '' });
  expect(JSON.parse(passing.stdout).episodes.at(-1)).toMatchObject({
    reaction: 'hold',
    cause: 'near:bad_value',
    start: 3,
    end: 4,
  });
  expect(run(bag, '--fail-on', 'slow')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/0 stops, 1 hold, 1 slow and 1 report/),
  });
  expect(run(bag, '--fail-on', 'halt')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not "halt"/),
  });
  expect(readdirSync(HOME)).toEqual([]);
});

test('the controller and the monitor do on a played bag what its replay says', async (context) => {
  const sandbox = await sandboxFor(context);
  const node = await sandbox.node('player');
  const incident_dir = join(sandbox.home, 'incidents');
  const files = filesFor(
    { ...FILES, parameters: { ...FILES.parameters, incident_dir } },
    sandbox.home,
  );
  const quickly = ['-p', 'safe_operation_timeout:=0.2'];
  const bag = await openBag(await bagOf(8, STREAMS));
  const messages = [];
  for await (const message of bag.messages(Object.keys(STREAMS))) messages.push(message);
  bag.close();

  const publishers = new Map(
    bag.topics.map(({ name, type }) => [name, node.publisher(type, name)]),
  );
  // The replay is of what was really sent, since a busy machine plays a bag unevenly.
  const sent = [];
  const start = Date.now();
  function send({ topic: { name }, bytes }) {
    publishers.get(name).publishRaw(Buffer.from(bytes));
    sent.push({ topic: name, at: (Date.now() - start) / 1000, bytes });
  }
  const telemetry = record(node, 'std_msgs/msg/String', TELEMETRY_TOPIC, BEST_EFFORT);
  const latest = () => JSON.parse(telemetry.at(-1)?.data ?? '{}');
  const stopLeadIn = sandbox.every(100, () => messages.slice(0, 3).forEach(send));
  const controller = sandbox.start(['run', ...files.rosArgs]);
  sandbox.start(['monitor', '--config', ...files.monitorFiles, '--ros-args', ...quickly]);
  await sandbox.until(
    'the robot to drive, with every rule heard',
    () =>
      latest().permission === 'drive' &&
      latest().inputs.every(({ name, age }) => !(name in FILES.parameters.rules) || age !== null),
    30_000,
  );
  stopLeadIn();
  sent.length = 0;
  const playedAt = Date.now();
  for (const message of messages) {
    await sleep(playedAt + message.time - bag.start - Date.now());
    send(message);
  }
  const counted = async () =>
    (existsSync(incident_dir) ? (await readTallies(incident_dir)).tallies : [])
      .filter(({ count, first }) => count > 0 && first >= playedAt)
      .sort((a, b) => a.first - b.first);
  await sandbox.until('the stop to be counted', async () =>
    (await counted()).some(({ reaction }) => reaction === 'stop'),
  );
  await controller.stop();

  const topics = Object.fromEntries(bag.topics.map(({ name, type }) => [name, { type }]));
  const played = await writeMcap(join(sandbox.home, 'played.mcap'), topics, sent);
  const { episodes } = await replay(played, { ...files, rosArgs: [...files.rosArgs, ...quickly] });
  const live = await counted();
  const story = [
    'report low:bad_value',
    'slow far:bad_value',
    'hold near:bad_value',
    'hold lidar:silent',
    'stop lidar:silent',
  ];
  expect(episodes.map(({ reaction, cause }) => `${reaction} ${cause}`)).toEqual(story);
  // A monitor that a busy machine has stalled adds a hold, which is not the bag's doing.
  const told = live.filter(({ code }) => !code.startsWith('monitor_watching:'));
  expect(told.map(({ reaction, code }) => `${reaction} ${code}`)).toEqual(story);
  const lags = told.map(
    ({ first }, at) => (first - start) / 1000 - sent[0].at - episodes[at].start,
  );
  // The median, since a busy machine can delay any one of them.
  expect(lags.map(Math.abs).sort((a, b) => a - b)[2]).toBeLessThan(0.5);
});
