import { createParameterisedNode } from '../../ros/parameterisedNode.js';
import type { RosNode } from '../../ros/rosNode.js';
import type { Timers } from '../timers.js';
import { nav2Schema, type Nav2Fault, type Nav2Parameters } from './nav2Schema.js';

const FAULT_POLL_MS = 20;

/** What each node of the stand-in is built on. */
export interface Host {
  node: RosNode;
  parameters: Nav2Parameters;
  timers: Timers;
  has(fault: Nav2Fault): boolean;
  /** Resolves once the fault does not hold. */
  outlast(fault: Nav2Fault): Promise<void>;
  /** Runs one task at a time, as the single thread of a Nav2 node does. The `block` fault stalls it. */
  onThread<T>(task: () => T | Promise<T>): Promise<T>;
  /** The reply of a request that has been carried out, unless replies are being lost. */
  reply<T>(response: T): Promise<T>;
}

export async function createHost(
  name: string,
  rosArgs: readonly string[],
  timers: Timers,
  beside?: RosNode,
): Promise<Host> {
  const { node, parameters } = await createParameterisedNode(name, nav2Schema, rosArgs, beside);
  const has = (fault: Nav2Fault): boolean => parameters.faults.includes(fault);
  let lastTask: Promise<unknown> = Promise.resolve();

  async function outlast(fault: Nav2Fault): Promise<void> {
    while (has(fault)) await timers.sleep(FAULT_POLL_MS);
  }

  return {
    node,
    parameters,
    timers,
    has,
    outlast,
    onThread(task) {
      const result = lastTask.then(() => outlast('block')).then(task);
      lastTask = result.catch(() => {});
      return result;
    },
    reply: (response) => new Promise((resolve) => has('lose_replies') || resolve(response)),
  };
}
