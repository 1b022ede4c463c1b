import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { BEST_EFFORT, RELIABLE } from '../../../src/ros/rosNode.js';
import { createSandbox } from '../../support/index.js';
import { createSpeaker } from './speaker.js';

const PATIENTLY = { timeout: 30_000, interval: 10 };
const TOPICS = { input_topic: 'in', output_topic: 'out' };
let sandbox, node;

beforeAll(async () => {
  sandbox = await createSandbox();
  node = await sandbox.node('test');
});

afterAll(() => sandbox.close());

function startGuard(namespace, parameters) {
  const settings = Object.entries(parameters).flatMap((entry) => ['-p', entry.join(':=')]);
  const args = ['guard', '--ros-args', '-r', `__ns:=${namespace}`, ...settings];
  const child = spawn(process.env.SAFETY_CONTROLLER_BIN, args, { env: sandbox.env });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
  const exit = once(child, 'close').then(([code]) => code);
  onTestFinished(async () => {
    child.kill('SIGCONT');
    child.kill();
    await exit;
  });
  return { child, exit, log: () => log };
}

/** A guard between a publisher and a subscriber, with a healthy robot, once messages get through. */
async function startOpenGuard(namespace, type, message, qos = RELIABLE) {
  const guard = startGuard(namespace, { ...TOPICS, update_timeout: 30 });
  const speaker = createSpeaker(node, namespace);
  onTestFinished(() => speaker.close());
  const input = node.publisher(type, `${namespace}/in`, qos);
  const output = [];
  node.subscribe(type, `${namespace}/out`, { ...RELIABLE, depth: 100 }, (it) => output.push(it));
  const sendUntilThrough = (sent) =>
    expect.poll(() => (input.publish(sent), output.at(-1)), PATIENTLY).toMatchObject(sent);
  speaker.say({ robot_state: 'active', autonomous_mode: true });
  await sendUntilThrough(message);
  return { ...guard, speaker, input, output, sendUntilThrough };
}

const speed = (x) => ({ linear: { x } });

test('it finds the type of a best-effort topic, and never sends what came while it was closed', async () => {
  const { speaker, input, output, log, sendUntilThrough } = await startOpenGuard(
    '/any',
    'sensor_msgs/msg/JointState',
    { name: ['before'] },
    BEST_EFFORT,
  );
  speaker.say({ autonomous_mode: false });
  await expect.poll(log, PATIENTLY).toContain('Blocking /any/in: /any/autonomous_mode is false');
  input.publish({ name: ['while closed'] });
  // Nothing shows that a message was dropped, so a later one on another topic stands in for it.
  await sleep(100);
  speaker.say({ robot_state: 'enabled' });
  await expect.poll(log, PATIENTLY).toContain('is "enabled"');
  speaker.say({ robot_state: 'active', autonomous_mode: true });
  await sendUntilThrough({ name: ['after'] });
  expect(new Set(output.map(({ name }) => name[0]))).toEqual(new Set(['before', 'after']));

  expect(log()).not.toContain('verdict_topic');
  speaker.say({ 'safety_controller/safe_to_navigate': true });
  await expect.poll(log, PATIENTLY).toContain('add -p verdict_topic:=');
});

test('it sends a zero Twist on closing, for each blocked command, and before it exits', async () => {
  const { speaker, input, output, child, exit, sendUntilThrough } = await startOpenGuard(
    '/twist',
    'geometry_msgs/msg/Twist',
    speed(1),
  );
  const zeros = () => output.length - 1 - output.findLastIndex((it) => it.linear.x !== 0);
  speaker.say({ robot_state: 'disabled' });
  await expect.poll(zeros, PATIENTLY).toBeGreaterThanOrEqual(11);
  const before = zeros();
  input.publish(speed(2));
  await expect.poll(zeros, PATIENTLY).toBeGreaterThan(before);

  speaker.say({ robot_state: 'active' });
  await sendUntilThrough(speed(3));
  child.kill('SIGTERM');
  expect(await exit).toBe(0);
  await expect.poll(zeros, PATIENTLY).toBeGreaterThan(0);
  expect(output.map((it) => it.linear.x)).not.toContain(2);
});

test('it drops commands that queued up in a freeze, and its stamped zero keeps the frame', async () => {
  const command = (x) => ({ header: { frame_id: 'base_link' }, twist: speed(x) });
  const { input, output, child } = await startOpenGuard(
    '/stamped',
    'geometry_msgs/msg/TwistStamped',
    command(1),
  );
  child.kill('SIGSTOP');
  await sleep(100);
  input.publish(command(2));
  await sleep(300);
  child.kill('SIGCONT');
  await expect.poll(() => output.at(-1), PATIENTLY).toMatchObject(command(0));
  expect(output.at(-1).header.stamp.sec).toBeGreaterThan(0);
  expect(output.map((it) => it.twist.linear.x)).not.toContain(2);
});

test.each([
  [{ input_topic: 'in' }, 'guard needs two topics'],
  [{ input_topic: 'in', output_topic: '/bad/in' }, 'are both /bad/in'],
  [{ ...TOPICS, message_type: 'no_msgs/Such' }, 'cannot forward /bad/in as no_msgs/msg/Such'],
])('it refuses %o', async (parameters, message) => {
  const { exit, log } = startGuard('/bad', parameters);
  expect(await exit).toBe(1);
  expect(log()).toContain(message);
  expect(log()).not.toMatch(/^\s+at /m);
});
