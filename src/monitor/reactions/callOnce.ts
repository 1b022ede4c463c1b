import type { Draft, RequestOf, ResponseOf } from '../../ros/messages.js';
import type { RosNode } from '../../ros/RosNode.js';
import { createRetryingServiceClient } from '../library/createRetryingServiceClient.js';

/** One call through a client of its own, which is closed afterwards. */
export function callOnce<Type extends string>(
  node: RosNode,
  type: Type,
  name: string,
  request: Draft<RequestOf<Type>>,
  timeoutMs: number,
): Promise<ResponseOf<Type>> {
  const client = createRetryingServiceClient(node, type, name, { timeoutMs });
  return client.call(request).finally(() => client.close());
}
