import type { Graph } from '../ros/graph.js';
import { REPLICAS_TOPIC } from '../replicas/beat.js';

/** A way for commands to reach the base without passing the gate. */
export interface Bypass {
  /** `publisher` sends on the gate's output itself; `listener` takes both its input and its output. */
  type: 'publisher' | 'listener';
  node: string;
  text: string;
}

// Tools listen to everything and drive nothing. ROS's command line names its nodes with an underscore.
export const TOOL =
  /\/(_[^/]*|rosbag2_recorder|foxglove_bridge|rosbridge_websocket|rqt[^/]*|rviz[^/]*|plotjuggler[^/]*|safety_monitor[^/]*)$/;
/** It listens to the gate's output to learn when the robot is commanded, in whatever type that has. */
export const MONITOR = /\/safety_monitor[^/]*$/;
const NOT_YET_NAMED = /_NODE_NAME_UNKNOWN_$/;

/** Looks for ways round the gate. Pass `replicasTopic` in full from another namespace than the controller's. */
export function findBypass(
  graph: Graph,
  inTopic: string,
  outTopic: string,
  replicasTopic = REPLICAS_TOPIC,
): Bypass[] {
  const controllers = new Set(graph.publishersOf(replicasTopic).map(({ node }) => node));
  const strangers = (endpoints: { node: string }[]): string[] =>
    [...new Set(endpoints.map(({ node }) => node))].filter(
      (node) => !controllers.has(node) && !NOT_YET_NAMED.test(node),
    );

  const bases = strangers(graph.subscribersOf(outTopic)).filter((node) => !TOOL.test(node));
  return [
    ...strangers(graph.publishersOf(outTopic)).map((node) => ({
      type: 'publisher' as const,
      node,
      text: `${node} publishes on ${outTopic}, bypassing the gate`,
    })),
    ...strangers(graph.subscribersOf(inTopic))
      .filter((node) => bases.includes(node))
      .map((node) => ({
        type: 'listener' as const,
        node,
        text: `${node} listens to ${inTopic} as well as ${outTopic}, which may bypass the gate`,
      })),
  ];
}
