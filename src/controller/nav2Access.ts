import type { ControllerParameters } from '../config/controllerSchema.js';
import { createNav2, type Nav2 } from '../nav2/nav2.js';
import type { RosNode } from '../ros/rosNode.js';
import type { CustodyStore } from './custodyFile.js';

const LIFECYCLE_COMMANDS = ['nav2_msgs/srv/ManageLifecycleNodes', 'lifecycle_msgs/srv/ChangeState'];

/** A step that was under way at a freeze goes on at the wake, before anything else has noticed the freeze. */
function commandingOnlyWhile(isLeading: () => boolean, node: RosNode): RosNode {
  return {
    ...node,
    client(type, name) {
      const client = node.client(type, name);
      if (!LIFECYCLE_COMMANDS.includes(type)) return client;
      const call: typeof client.call = (...args) =>
        isLeading()
          ? client.call(...args)
          : Promise.reject(new Error('this replica does not lead'));
      return { ...client, call };
    },
  };
}

/** With `enforce` off Nav2 is watched, but is asked for nothing and waited for in nothing. */
export function nav2For(
  node: RosNode,
  parameters: ControllerParameters,
  store: CustodyStore,
  isLeading: () => boolean,
): Nav2 {
  if (parameters.enforce)
    return createNav2(commandingOnlyWhile(isLeading, node), parameters, store.stored);
  const nav2 = createNav2(node, { ...parameters, lifecycle_mode: 'none' });
  return { ...nav2, cancelGoals: () => Promise.resolve(), hasLiveGoals: () => false };
}
