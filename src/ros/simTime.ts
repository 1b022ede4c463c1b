import { toMilliseconds } from './messages.js';
import type { RosNode } from './rosNode.js';

/** The simulator's clock in milliseconds: 0 until it is heard, and without a simulator. */
export const simTimeOf = (node: RosNode, parameters: { use_sim_time: boolean }): number =>
  parameters.use_sim_time ? toMilliseconds(node.now()) : 0;
