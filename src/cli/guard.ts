import { parseArgs } from 'node:util';
import { createTopicGuard, topicGuardSchema } from '../guard/topicGuard.js';
import { createParameterisedNode } from '../ros/parameterisedNode.js';
import { untilSignalled } from './untilSignalled.js';

const PARAMETERS = Object.entries(topicGuardSchema).map(
  ([name, spec]) =>
    `  ${name.padEnd(25)}${spec.description}${spec.default === '' ? '' : ` [${spec.default}]`}`,
);

export const help = `Usage: safety-controller guard --ros-args -p input_topic:=IN -p output_topic:=OUT

Forwards a topic of any type only while autonomy is allowed. When it closes a Twist or
TwistStamped topic it sends zeros. The node is topic_guard, and its parameters are:

${PARAMETERS.join('\n')}

Example:
  safety-controller guard --ros-args -p input_topic:=blade/request -p output_topic:=blade/command \\
    -p verdict_topic:=safety_controller/safe_to_navigate`;

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  parseArgs({ args });
  const signalled = untilSignalled();
  const { node, parameters } = await createParameterisedNode(
    'topic_guard',
    topicGuardSchema,
    rosArgs,
  );
  node.denials.beStrict();
  try {
    const guard = createTopicGuard(node, parameters);
    await Promise.race([signalled, guard.failure]).finally(() => guard.close());
    return 0;
  } finally {
    node.close();
  }
}
