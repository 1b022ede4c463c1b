import type { Closable, RosNode } from '../../ros/rosNode.js';
import { createTimers } from '../timers.js';
import { behaviorServer } from './behaviorServer.js';
import { btNavigator } from './btNavigator.js';
import { controllerServer } from './controllerServer.js';
import { createHost, type Host } from './host.js';
import { lifecycleManager } from './lifecycleManager.js';
import { MANAGER_NODE, type Nav2Node, type ServerName } from './nav2Schema.js';
import { serveLifecycle, type LifecyclePart } from './serveLifecycle.js';
import { velocitySmoother } from './velocitySmoother.js';
import { waypointFollower } from './waypointFollower.js';

const SERVERS: Record<ServerName, (host: Host) => LifecyclePart[]> = {
  controller_server: controllerServer,
  planner_server: () => [],
  behavior_server: behaviorServer,
  velocity_smoother: velocitySmoother,
  bt_navigator: btNavigator,
  waypoint_follower: waypointFollower,
};

/** Runs these nodes of the Nav2 stand-in in this process. They talk over ROS 2 only, so any split works. */
export async function startNav2(
  names: readonly Nav2Node[],
  rosArgs: readonly string[],
): Promise<Closable> {
  const timers = createTimers();
  const nodes: RosNode[] = [];
  function close(): void {
    timers.stop();
    for (const node of nodes.toReversed()) node.close();
  }

  try {
    for (const name of names) {
      const host = await createHost(name, rosArgs, timers, nodes[0]);
      nodes.push(host.node);
      if (name === MANAGER_NODE) lifecycleManager(host);
      else serveLifecycle(host, SERVERS[name](host));
    }
  } catch (error) {
    close();
    throw error;
  }
  return { close };
}
