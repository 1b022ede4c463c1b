import { setTimeout as sleep } from 'node:timers/promises';
import type { ParameterValue } from '../../config/parameter.js';
import type { RosNode } from '../../ros/rosNode.js';
import { fromParameterMessage } from '../../ros/serveParameters.js';

const ASK_AGAIN_MS = 500;

/** Another node's parameters, by name. Nothing if it has not answered by the deadline. */
export async function readParameters(
  node: RosNode,
  owner: string,
  names: string[],
  deadline: number,
): Promise<Record<string, ParameterValue> | undefined> {
  const client = node.client('rcl_interfaces/srv/GetParameters', `${owner}/get_parameters`);
  const replies = [];
  // A new client's first request, or its reply, can be lost to discovery.
  while (performance.now() < deadline) {
    const isReady = client.isReady();
    const patience = deadline - performance.now();
    if (isReady) replies.push(client.call({ names }, patience).catch(() => undefined));
    const reply = await Promise.race([...replies, sleep(isReady ? ASK_AGAIN_MS : 20)]);
    if (!reply) continue;
    const values = reply.values.map(fromParameterMessage);
    return Object.fromEntries(
      names.flatMap((name, index) => (values[index] === undefined ? [] : [[name, values[index]]])),
    );
  }
  return undefined;
}
