import { loadRclnodejs, type RclNode } from './loadRclnodejs.js';
import type { RosNode } from './rosNode.js';
import { wrapActionClient, type ActionClient, type RclActionClient } from './wrapActionClient.js';

export type { ActionClient, SentGoal } from './wrapActionClient.js';

interface RclActions {
  ActionClient: new (node: RclNode, type: string, name: string) => RclActionClient;
}

/** A client of one action, such as `nav2_msgs/action/NavigateToPose`. Close it before its node. */
export function createActionClient(node: RosNode, type: string, name: string): ActionClient {
  const { ActionClient } = loadRclnodejs().rcl as unknown as RclActions;
  const create = () => new ActionClient(node.rclNode, type, name);
  return wrapActionClient(node.denials.demand('call', name, create), name);
}
