import { afterEach, expect, test, vi } from 'vitest';
import { loadRclnodejs } from '../../../src/ros/loadRclnodejs.js';
import { sandboxFor } from '../../support/index.js';

const TRIGGER = 'std_srvs/srv/Trigger';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test.for([
  ['client will not receive response, at rmw_response.cpp:153', 'warn'],
  ['cannot publish data', 'error'],
])('a reply that fails with "%s" is logged at the level %s', async ([why, level], context) => {
  const sandbox = await sandboxFor(context);
  // Without the notifier a reply goes through the addon, where it can be made to fail.
  vi.stubEnv('SAFETY_CONTROLLER_RUNTIME', '/nowhere');
  const node = await sandbox.node();
  const logged = [];
  for (const each of ['warn', 'error']) node.log[each] = (text) => logged.push([each, text]);
  vi.spyOn(loadRclnodejs().addon, 'sendResponse').mockImplementation(() => {
    throw new Error(why);
  });

  node.serve(TRIGGER, 'ask', () => ({}));
  const client = node.client(TRIGGER, 'ask');
  await sandbox.until('the service', () => client.isReady());
  client.call({}, 100).catch(() => {});
  await sandbox.until('the log', () => logged.length);
  expect(logged).toEqual([[level, `ask could not answer: ${why}`]]);
});
