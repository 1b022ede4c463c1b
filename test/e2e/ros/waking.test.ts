import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createAlarm } from '../../../src/ros/alarm.js';
import { createNotifier } from '../../../src/ros/notifier.js';
import { RELIABLE } from '../../../src/ros/rosNode.js';
import { BOOL, decodeString, STRING } from '../../../src/ros/stdMessages.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { record, sandboxFor } from '../../support/index.js';
import { PATIENT, stageFor } from '../controller/stageFor.js';

const DEEP = { ...RELIABLE, depth: 1000 };
const NO_NOTIFIER = { SAFETY_CONTROLLER_RUNTIME: '/nowhere' };
const numbers = (count) => Array.from({ length: count }, (_, index) => String(index));

afterEach(() => vi.unstubAllEnvs());

test('set-up has built the notifier, and it takes a subscription', async (context) => {
  const node = await (await sandboxFor(context)).node();
  const { handle } = node.rclNode.createSubscription(BOOL, 'any', {}, () => {});
  const notifier = createNotifier(() => {});
  const watch = notifier.watch({ kind: 'subscription', handle, arrivals: new Uint32Array(1) });
  expect(watch).toBeDefined();
  watch.close();
  notifier.close();
});

describe.for([
  ['the notifier', {}],
  ['a waiting thread', NO_NOTIFIER],
])('a node that is woken by %s', ([, env]) => {
  async function start(context) {
    const sandbox = await sandboxFor(context);
    for (const [key, value] of Object.entries(env)) vi.stubEnv(key, value);
    const node = await sandbox.node();
    async function connect(topic, qos, onText) {
      const subscription = node.subscribe(STRING, topic, qos, ({ data }) => onText(data));
      const publisher = node.publisher(STRING, topic, DEEP);
      await sandbox.until('a match', () => publisher.subscriberCount() > 0);
      return { subscription, send: (data) => publisher.publish({ data }) };
    }
    return { sandbox, node, connect };
  }

  test('gets all of a burst in order, and lets another topic in between', async (context) => {
    const { sandbox, connect } = await start(context);
    const heard = [];
    const flood = await connect('flood', { ...DEEP, urgent: true }, (text) => heard.push(text));
    const input = await connect('input', { ...DEEP, urgent: true }, (text) => heard.push(text));
    numbers(500).forEach(flood.send);
    input.send('fault');
    await sandbox.until('everything', () => heard.length === 501);
    expect(heard.filter((text) => text !== 'fault')).toEqual(numbers(500));
    expect(heard.indexOf('fault')).toBeLessThan(400);
  });

  test('hears nothing more on a subscription that a callback has closed', async (context) => {
    const { sandbox, node, connect } = await start(context);
    const heard = [];
    const all = record(node, STRING, 'topic');
    const { subscription, send } = await connect('topic', DEEP, (text) => {
      heard.push(text);
      subscription.close();
    });
    numbers(20).forEach(send);
    await sandbox.until('everything', () => all.length === 20);
    expect(heard).toEqual(['0']);
  });

  test("gets its own replies from among another client's", async (context) => {
    const { sandbox, node } = await start(context);
    const TYPE = 'test_msgs/srv/BasicTypes';
    node.serve(TYPE, 'add', ({ int32_value }) => ({ int32_value: int32_value + 100 }));
    const clients = [node.client(TYPE, 'add'), node.client(TYPE, 'add')];
    await sandbox.until('the server', () => clients.every((client) => client.isReady()));
    const replies = await Promise.all(
      [0, 0, 0, 1, 0, 1].map((who, int32_value) => clients[who].call({ int32_value }, 20_000)),
    );
    expect(replies.map((reply) => reply.int32_value)).toEqual([100, 101, 102, 103, 104, 105]);
  });

  test('rings an alarm at its last time only, and not once it is cleared', async (context) => {
    const { sandbox, node } = await start(context);
    const rung = [];
    const [early, putOff, cleared] = ['early', 'put off', 'cleared'].map((name) =>
      createAlarm(node, () => rung.push(name)),
    );
    const now = performance.now();
    for (const alarm of [putOff, cleared]) alarm.ringAt(now + 1);
    early.ringAt(now + 50);
    early.ringBy(now + 60_000);
    putOff.ringAt(now + 100);
    cleared.clear();
    await sandbox.until('the last', () => rung.includes('put off'));
    expect(rung).toEqual(['early', 'put off']);
  });

  if (env === NO_NOTIFIER) return;
  test('lets a lazy subscription wait, and loses nothing by it', async (context) => {
    const { sandbox, node, connect } = await start(context);
    const [heard, later] = [[], []];
    const subscription = node.subscribeRaw(STRING, 'lazy', DEEP, (bytes) =>
      heard.push(decodeString(bytes)),
    );
    const lazy = { ...(await connect('lazy', { ...DEEP, urgent: true }, () => {})), subscription };
    const other = await connect('other', { ...DEEP, urgent: true }, (text) => later.push(text));
    await new Promise(setImmediate);
    lazy.subscription.setLazy(true);
    lazy.send('1');
    other.send('after');
    await sandbox.until('a later message', () => later.length > 0);
    expect(heard).toEqual([]);
    await sandbox.until('the first', () => (lazy.subscription.catchUp(), heard.length === 1));
    lazy.send('2');
    lazy.subscription.setLazy(false);
    await sandbox.until('the second', () => heard.length === 2);
    expect(heard).toEqual(['1', '2']);
  });

  test('serves an urgent message before routine ones that came earlier', async (context) => {
    const { sandbox, connect } = await start(context);
    const heard = [];
    const input = await connect('input', { ...DEEP, urgent: true }, (text) => heard.push(text));
    const routine = await connect('routine', DEEP, (text) => {
      heard.push(text);
      if (text === '0') input.send('fault');
    });
    numbers(3).forEach(routine.send);
    await sandbox.until('everything', () => heard.length === 4);
    expect(heard).toEqual(['0', 'fault', '1', '2']);
  });
});

test('the controller drives and stops on a runtime that has no notifier', async (context) => {
  const stage = await stageFor(context);
  const cli = join(process.env.SAFETY_CONTROLLER_BIN, '../../dist/cli.js');
  stage.sandbox.spawn([process.execPath, cli, 'run', ...toRosArgs(PATIENT)], { env: NO_NOTIFIER });
  await stage.drive();
  const from = stage.base.length;
  expect((await stage.call('stop')).success).toBe(true);
  expect(await stage.motionAfterZero(from)).toEqual([]);
});
