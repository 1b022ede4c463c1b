import { optional, type Access } from '../ros/access.js';
import type { RosNode } from '../ros/rosNode.js';
import { checkSchema } from './config/checkSchema.js';
import type { MonitorConfig } from './config/index.js';
import { createCheck } from './engine/check.js';
import type { Engine } from './engine/engine.js';
import { certainError } from './engine/probe.js';
import { lifecycleAccess, monitorAccess } from './monitorAccess.js';

/**
 * A monitor that SROS 2 keeps from watching, or from saying what it sees, vouches for nothing. Call the
 * result in each round: at the first such denial it adds a check that fails for good.
 */
export function reportDenial(
  node: RosNode,
  engine: Engine,
  config: MonitorConfig,
  parameters: { use_sim_time: boolean },
  foundNodes: () => string[],
): (now: number) => void {
  const accesses = (): Access[] => [
    ...monitorAccess(config, parameters, node.resolve),
    // No policy can foresee a node in another namespace. Its own check fails, as gravely as it is set to.
    ...optional(foundNodes().flatMap(lifecycleAccess)),
  ];
  let isReported = false;
  return (now) => {
    const denial = isReported ? undefined : node.denials.firstVital(accesses);
    if (!denial) return;
    isReported = true;
    const check = checkSchema.parse({ type: 'node', name: 'security_policy', node: node.fullName });
    const probe = { patience: 0, read: () => certainError('denied', denial.text) };
    engine.add(createCheck(check, () => probe, now));
  };
}
