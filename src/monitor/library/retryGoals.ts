import type { ActionClient, SentGoal } from '../../ros/wrapActionClient.js';
import { retry, timeLeft, waitUntil, within, type RetryOptions } from './retry.js';

const CANCEL_MS = 1000;

export interface RetryingActionClient<Goal, Result> {
  /** Resolves once a goal is accepted, and leaves it running. */
  send(goal: Goal): Promise<SentGoal>;
  /** Resolves to the result of a goal that succeeds. One that runs out of time is cancelled. */
  run(goal: Goal): Promise<Result>;
}

/** Sends goals through `client`, with a deadline for each attempt. `name` is for messages. */
export function retryGoals<Goal extends object, Result>(
  client: ActionClient,
  name: string,
  options: RetryOptions,
): RetryingActionClient<Goal, Result> {
  async function sendOnce(goal: Goal, deadline: number): Promise<SentGoal> {
    await waitUntil(() => client.isReady(), deadline, `${name} has no server`);
    const sent = await client.send(goal, timeLeft(deadline));
    if (!sent) throw new Error(`${name} rejected the goal`);
    return sent;
  }

  /** Throws what is worth another attempt, and returns what is not. */
  async function runOnce(goal: Goal, deadline: number): Promise<{ result: Result } | Error> {
    const sent = await sendOnce(goal, deadline);
    const endsWithin = (time: number) => within(sent.ended, time, '').catch(() => undefined);
    const inTime = await endsWithin(timeLeft(deadline));
    if (!inTime) sent.cancel();
    const end = inTime ?? (await endsWithin(CANCEL_MS));

    const late = `the goal of ${name} did not end within ${options.timeoutMs} ms`;
    if (!end) return new Error(`${late}, and its cancel was not confirmed`);
    if (end.outcome === 'succeeded') return { result: end.result as Result };
    if (!inTime) throw new Error(late);
    if (end.outcome === 'canceled') return new Error(`the goal of ${name} was cancelled`);
    throw new Error(`the goal of ${name} was aborted`);
  }

  return {
    send: (goal) => retry(options, (deadline) => sendOnce(goal, deadline)),
    async run(goal) {
      const end = await retry(options, (deadline) => runOnce(goal, deadline));
      if (end instanceof Error) throw end;
      return end.result;
    },
  };
}
