import type { Draft, RequestOf, ResponseOf } from '../../ros/messages.js';
import type { RosNode, ServiceClient } from '../../ros/rosNode.js';
import { timeLeft, waitUntil } from '../library/retry.js';

export type Caller = <Type extends string>(
  type: Type,
  name: string,
  request: Draft<RequestOf<Type>>,
  deadline: number,
) => Promise<ResponseOf<Type>>;

/** Calls services. Clients are kept, since a server may drop its reply to one that is very new. */
export function createCaller(node: RosNode): Caller {
  const clients = new Map<string, ServiceClient<unknown, unknown>>();
  return async (type, name, request, deadline) => {
    const client = clients.get(`${type} ${name}`) ?? node.client<string>(type, name);
    clients.set(`${type} ${name}`, client);
    await waitUntil(() => client.isReady(), deadline, `${name} has no server`);
    return (await client.call(request, timeLeft(deadline))) as ResponseOf<typeof type>;
  };
}
