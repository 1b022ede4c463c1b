import { createActionClient } from '../../ros/actionClient.js';
import { RELIABLE, type Publisher, type RosNode } from '../../ros/rosNode.js';
import type { StepOf } from '../config/index.js';
import { sleep, timeLeft, waitUntil } from '../library/retry.js';
import { retryGoals } from '../library/retryGoals.js';
import { createCaller } from './caller.js';
import { createParameterSetter } from './parameterSetter.js';
import { fitFields } from '../../ros/fitFields.js';

export const ROS_STEPS = ['publish', 'call', 'action', 'set_parameter'] as const;
export type RosStep = StepOf<(typeof ROS_STEPS)[number]>;

/** A subscriber drops what comes before it has found a new publisher, and does not tell when it has. */
const MATCH_MS = 200;

/** The steps that talk ROS. Types that a step leaves out come from the graph. */
export function createRosSteps(node: RosNode): (step: RosStep) => Promise<void> {
  const publishers = new Map<string, Publisher<Record<string, unknown>>>();
  const callService = createCaller(node);
  const setParameter = createParameterSetter(node.namespace, callService);

  const typeOfService = (name: string): string | undefined =>
    node.graph.services().find((it) => it.name === name)?.types[0];

  async function publish(step: StepOf<'publish'>, deadline: number): Promise<void> {
    const topic = node.resolve(step.topic);
    const { graph } = node;
    const inGraph = () => [...graph.subscribersOf(topic), ...graph.publishersOf(topic)][0]?.type;
    const unknown = `${topic} is not in the graph, so its type is unknown`;
    const type = step.message_type ?? (await waitUntil(inGraph, deadline, unknown));
    const message = await fitFields(type, step.message);

    const key = `${topic} ${type} ${step.latched}`;
    const known = publishers.get(key);
    const qos = { ...RELIABLE, ...(step.latched && { latched: true, depth: 1 }) };
    const publisher = known ?? node.publisher(type, topic, qos);
    publishers.set(key, publisher);
    if (!known) await sleep(Math.min(MATCH_MS, timeLeft(deadline)));
    if (!step.latched) {
      await waitUntil(() => publisher.subscriberCount(), deadline, `${topic} has no subscriber`);
    }
    publisher.publish(message);
  }

  async function call(step: StepOf<'call'>, deadline: number): Promise<void> {
    const name = node.resolve(step.service);
    const type =
      step.service_type ??
      (await waitUntil(() => typeOfService(name), deadline, `${name} has no server`));
    const request = await fitFields(`${type}_Request`, step.request);
    const reply = await callService(type, name, request, deadline);
    if (reply.success !== false) return;
    throw new Error(`${name} refused${reply.message ? `: ${reply.message as string}` : ''}`);
  }

  async function sendGoal(step: StepOf<'action'>, deadline: number): Promise<void> {
    const name = node.resolve(step.action);
    const inGraph = () => typeOfService(`${name}/_action/send_goal`)?.replace(/_SendGoal$/, '');
    const type = step.action_type ?? (await waitUntil(inGraph, deadline, `${name} has no server`));
    const goal = await fitFields(`${type}_Goal`, step.goal);
    const client = createActionClient(node, type, name);
    const goals = retryGoals(client, name, { timeoutMs: timeLeft(deadline) });
    await goals[step.wait ? 'run' : 'send'](goal).finally(() => client.close());
  }

  return (step) => {
    const deadline = performance.now() + step.timeout * 1000;
    if (step.type === 'publish') return publish(step, deadline);
    if (step.type === 'call') return call(step, deadline);
    return step.type === 'action' ? sendGoal(step, deadline) : setParameter(step, deadline);
  };
}
