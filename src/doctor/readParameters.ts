import { setTimeout as sleep } from 'node:timers/promises';
import type { ParameterValue } from '../config/parameter.js';
import type { RosNode } from '../ros/RosNode.js';
import { fromParameterMessage } from '../ros/serveParameters.js';

const PATIENCE_MS = 1500;
const ASK_AGAIN_MS = 500;

/** Another node's parameters, by name. Nothing if it does not answer in time. */
export async function readParameters(
  node: RosNode,
  owner: string,
  names: string[],
): Promise<Record<string, ParameterValue> | undefined> {
  const client = node.client('rcl_interfaces/srv/GetParameters', `${owner}/get_parameters`);
  const deadline = performance.now() + PATIENCE_MS;
  const replies = [];
  // A new client's first request, or its reply, can be lost to discovery.
  while (performance.now() < deadline) {
    const isReady = client.isReady();
    if (isReady) replies.push(client.call({ names }, PATIENCE_MS).catch(() => undefined));
    const reply = await Promise.race([...replies, sleep(isReady ? ASK_AGAIN_MS : 20)]);
    if (!reply) continue;
    const values = reply.values.map(fromParameterMessage);
    return Object.fromEntries(
      names.flatMap((name, index) => (values[index] === undefined ? [] : [[name, values[index]]])),
    );
  }
  return undefined;
}
