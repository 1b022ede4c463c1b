import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createActionClient } from '../../src/ros/actionClient.js';
import { serveAction } from '../../src/ros/serveAction.js';
import { record, sandboxFor } from '../support/index.js';

const TALKER = `
import time, rclpy
from std_msgs.msg import String
rclpy.init()
publisher = rclpy.create_node('talker').create_publisher(String, 'chatter', 1)
for _ in range(600):
    publisher.publish(String(data='hello'))
    time.sleep(0.05)
`;

test('a sandbox leaves nothing behind, not even of a process that was killed', async (context) => {
  const sandbox = await sandboxFor(context);
  const talker = sandbox.spawn(['python3', '-c', TALKER]);
  const heard = record(await sandbox.node(), 'std_msgs/msg/String', 'chatter');
  await sandbox.until('the talker', () => heard.length > 0);
  const mapped =
    readFileSync(`/proc/${talker.pid}/maps`, 'utf8').match(/\/dev\/shm\/fast\w+_[0-9a-f]{8,}/g) ??
    [];

  talker.signal('SIGKILL');
  expect(await talker.exited).toEqual({ code: null, signal: 'SIGKILL' });
  await sandbox.close();

  expect([...mapped, sandbox.home].filter((path) => existsSync(path))).toEqual([]);
});

test('a goal is rejected, succeeds or is cancelled as its server decides', async (context) => {
  const sandbox = await sandboxFor(context);
  const goals = [];
  let isAccepting = false;
  serveAction(await sandbox.node('server'), 'nav2_msgs/action/Spin', 'spin', {
    accepts: () => isAccepting,
    onGoal: (goal) => goals.push(goal),
  });
  const client = createActionClient(await sandbox.node(), 'nav2_msgs/action/Spin', 'spin');
  await sandbox.until('the server', () => client.isReady());
  expect(await client.send({}, 10_000)).toBeUndefined();

  isAccepting = true;
  const first = await client.send({ target_yaw: 1.5 }, 10_000);
  expect(goals[0].request.target_yaw).toBe(1.5);
  goals[0].end('succeeded');
  expect((await first.ended).outcome).toBe('succeeded');

  const second = await client.send({}, 10_000);
  second.cancel();
  await sandbox.until('the cancel', () => goals[1].isCancelling());
  goals[1].end('canceled');
  expect((await second.ended).outcome).toBe('canceled');
});
