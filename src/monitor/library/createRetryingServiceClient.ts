import type { Draft, RequestOf, ResponseOf } from '../../ros/messages.js';
import type { Closable, RosNode } from '../../ros/RosNode.js';
import { retry, timeLeft, waitUntil, type RetryOptions } from './retry.js';

export interface RetryingServiceClient<Request, Response> extends Closable {
  /** Waits for the server and for its reply. It rejects when the last attempt has run out. */
  call(request: Draft<Request>): Promise<Response>;
}

/** A service client whose every call ends: with a reply, or with an error that says what was missing. */
export function createRetryingServiceClient<Type extends string>(
  node: RosNode,
  type: Type,
  name: string,
  options: RetryOptions,
): RetryingServiceClient<RequestOf<Type>, ResponseOf<Type>> {
  const client = node.client(type, name);
  return {
    call: (request) =>
      retry(options, async (deadline) => {
        await waitUntil(() => client.isReady(), deadline, `${name} has no server`);
        return client.call(request, timeLeft(deadline));
      }),
    close: () => client.close(),
  };
}
