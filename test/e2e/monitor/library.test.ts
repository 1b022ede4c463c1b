import { expect, test } from 'vitest';
import {
  createRetryingActionClient,
  createRetryingServiceClient,
} from '../../../src/monitor/library/index.js';
import { loadRclnodejs } from '../../../src/ros/loadRclnodejs.js';
import { serveAction } from '../../../src/ros/serveAction.js';
import { sandboxFor } from '../../support/index.js';

const TRIGGER = 'std_srvs/srv/Trigger';
const WAIT = 'nav2_msgs/action/Wait';

test('a service call is tried again until it is answered or out of attempts', async (context) => {
  const node = await (await sandboxFor(context)).node();
  let calls = 0;
  node.serve(TRIGGER, 'flaky', () => (++calls < 2 ? new Promise(() => {}) : { success: true }));
  const call = (name, attempts) =>
    createRetryingServiceClient(node.rclNode.createClient(TRIGGER, name), {
      timeoutMs: 200,
      attempts,
    }).call({});

  expect(await call('flaky', 8)).toMatchObject({ success: true });
  await expect(call('absent', 2)).rejects.toThrow('absent has no server (2 attempts)');
});

test('a goal is sent again after an abort or its deadline, never after a stop', async (context) => {
  const box = await sandboxFor(context);
  const node = await box.node();
  const goals = [];
  const server = serveAction(node, WAIT, 'wait', {
    accepts: () => true,
    onGoal: (goal) => goals.push(goal),
  });
  const plain = new (loadRclnodejs().rcl.ActionClient)(node.rclNode, WAIT, 'wait');
  const client = createRetryingActionClient(plain, { name: 'wait', timeoutMs: 2000, attempts: 5 });
  box.defer(() => [plain.destroy(), server.close()]);
  box.every(10, () => goals.filter((it) => it.isCancelling()).forEach((it) => it.end('canceled')));
  const goal = (index) => box.until(`goal ${index}`, () => goals[index]);

  const first = client.run({});
  (await goal(0)).end('aborted');
  (await goal(2)).end('succeeded');
  await first;
  expect(goals[1].isLive()).toBe(false);

  const second = client.run({}).catch(({ message }) => message);
  await goal(3);
  await node.client('action_msgs/srv/CancelGoal', 'wait/_action/cancel_goal').call({}, 10_000);
  expect(await second).toBe('the goal of wait was cancelled');
  expect(goals).toHaveLength(4);
});
