import { retry, timeLeft, waitUntil, within, type RetryOptions } from './retry.js';

/** What is needed of an rclnodejs `Client`. Yours fits as it is. */
export interface RequestSender<Request, Response> {
  readonly serviceName: string;
  isServiceServerAvailable(): boolean;
  sendRequestAsync(request: Request, options: { signal: AbortSignal }): Promise<Response>;
}

export interface RetryingServiceClient<Request, Response> {
  /** Waits for the server and for its reply. It rejects when the last attempt has run out. */
  call(request: Request): Promise<Response>;
}

/** Makes each call of your service client end: with a reply, or with an error that says why not. */
export function createRetryingServiceClient<Request, Response>(
  client: RequestSender<Request, Response>,
  options: RetryOptions,
): RetryingServiceClient<Request, Response> {
  const name = client.serviceName;
  return {
    call: (request) =>
      retry(options, async (deadline) => {
        await waitUntil(() => client.isServiceServerAvailable(), deadline, `${name} has no server`);
        const abandon = new AbortController();
        const reply = client.sendRequestAsync(request, { signal: abandon.signal });
        const late = `${name} did not answer within ${options.timeoutMs} ms`;
        return within(reply, timeLeft(deadline), late).finally(() => abandon.abort());
      }),
  };
}
