import type { ControllerParameters } from '../config/controllerSchema.js';
import { namespaceOf } from '../ros/graph.js';
import type { RosNode } from '../ros/rosNode.js';
import { controllerAccess } from './controllerAccess.js';

/** Tells of an endpoint that SROS 2 denies, and that the robot must not drive without. */
export function vitalDenial(
  node: RosNode,
  parameters: ControllerParameters,
): () => string | undefined {
  function accesses() {
    const otherManagers = node.graph
      .services()
      .filter(({ name }) => name.endsWith('/manage_nodes'))
      .map(({ name }) => namespaceOf(name));
    return controllerAccess(parameters, node.name, { servers: [], otherManagers });
  }
  return () => node.denials.firstVital(accesses)?.text;
}
