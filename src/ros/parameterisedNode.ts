import { loadParameters, type LoadedParameters } from '../config/loadParameters.js';
import type { ParameterSchema, ValuesOf } from '../config/parameter.js';
import { extractParameterSources } from '../config/rosArgs.js';
import { qualify } from './graph.js';
import { createNode } from './node.js';
import type { RosNode } from './rosNode.js';
import { serveParameters } from './serveParameters.js';

export interface ParameterisedNode<Schema extends ParameterSchema> {
  node: RosNode;
  /** Changes in place when a live parameter is set. */
  parameters: ValuesOf<Schema>;
  /** Where each value that is not a default was set. */
  origins: Map<string, string>;
  onParameterChange: (listener: () => void) => void;
}

/**
 * Starts the node of a command, reads its parameters from the ROS arguments and serves them.
 * A renamed node reads the section of its usual name first, and then its own. `review` may refuse
 * the values. It returns what to show of them, which can be more than was set.
 */
export async function createParameterisedNode<Schema extends ParameterSchema>(
  name: string,
  schema: Schema,
  rosArgs: readonly string[],
  beside?: RosNode,
  review?: (loaded: LoadedParameters<Schema>, node: RosNode) => () => ValuesOf<Schema>,
): Promise<ParameterisedNode<Schema>> {
  const { sources } = extractParameterSources(rosArgs);
  const node = await createNode({ name, rosArgs, beside });
  try {
    const reader = { fullName: node.fullName, sharedName: qualify(node.namespace, name) };
    const { values, origins, warnings } = loadParameters(schema, sources, reader);
    const shown = review?.({ values, origins, warnings }, node) ?? (() => values);
    const listeners: (() => void)[] = [];
    for (const warning of warnings) node.log.warn(warning);
    if (values.use_sim_time) node.useSimTime();
    serveParameters(node, schema, values, shown, () => listeners.forEach((listener) => listener()));
    return {
      node,
      parameters: values,
      origins,
      onParameterChange: (listener) => listeners.push(listener),
    };
  } catch (error) {
    node.close();
    throw error;
  }
}
