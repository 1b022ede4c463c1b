import {
  controllerAccess,
  RELEASES,
  RESTRICTIONS,
  STATUS_TOPICS,
  STOP_TOPICS,
} from '../../controller/controllerAccess.js';
import { isGateInLine } from '../../config/controllerSchema.js';
import {
  MONITOR_CONTROLS,
  monitorAccess,
  monitorOutputs,
  reactionsAccess,
} from '../../monitor/monitorAccess.js';
import { REPLICAS_TOPIC } from '../../replicas/beat.js';
import {
  robotStateAccess,
  STATE_COMMANDS,
  STATE_TOPICS,
} from '../../robotState/robotStateAccess.js';
import {
  PARAMETER_SERVICES,
  publishes,
  replies,
  requests,
  subscribes,
  type Access,
} from '../../ros/access.js';
import type { Profile, Right } from './policy.js';
import type { Deployment, NodeName } from './readDeployment.js';

export const rightsOf = ({ resolve }: NodeName, accesses: Access[]): Right[] =>
  accesses.map(({ use, name }) => ({ use, name: resolve(name) }));

export const nodesOf = ({ controller, standby, monitor, robotState }: Deployment): NodeName[] =>
  [controller, standby, monitor, robotState].filter((node) => node !== undefined);

const profileOf = (node: NodeName, accesses: Access[]): Profile => ({
  namespace: node.namespace,
  node: node.name,
  allow: rightsOf(node, accesses),
});

/** A profile for each of our nodes, from the list that it keeps of its own endpoints. */
export function ownProfiles(
  deployment: Deployment,
): { replicas: Profile[] } & Record<'monitor' | 'reactions' | 'robotState', Profile> {
  const { controller, standby, monitor, reactions, robotState, config, nav2 } = deployment;
  // Nodes can register watchdogs while the monitor runs.
  const registered = [...subscribes('~/watchdogs/*'), ...replies('~/watchdogs/*')];
  return {
    replicas: [controller, ...(standby ? [standby] : [])].map((node) =>
      profileOf(node, controllerAccess(node.parameters, node.name, nav2)),
    ),
    monitor: profileOf(monitor, [
      ...monitorAccess(config, monitor.parameters, monitor.resolve),
      ...registered,
    ]),
    reactions: profileOf(reactions, reactionsAccess(config)),
    robotState: profileOf(robotState, robotStateAccess(robotState.parameters)),
  };
}

/** Every way to move the robot or to undo a stop, by whose it is. */
export function guardedRights(
  deployment: Deployment,
): Record<'gate' | 'heartbeats' | 'state' | 'releases' | 'controls', Right[]> {
  const { controller, monitor, robotState, config } = deployment;
  const { parameters } = controller;
  const setters = requests(...PARAMETER_SERVICES.writing.map((name) => `~/${name}`));
  return {
    gate: rightsOf(controller, [
      ...(isGateInLine(parameters) ? publishes(parameters.cmd_vel_out_topic) : []),
      ...publishes(REPLICAS_TOPIC, ...STATUS_TOPICS, ...STOP_TOPICS),
      ...replies(...RESTRICTIONS, ...RELEASES),
    ]),
    heartbeats: rightsOf(monitor, publishes(...monitorOutputs(config))),
    state: rightsOf(robotState, publishes(...STATE_TOPICS)),
    releases: [
      ...rightsOf(controller, requests(...RELEASES)),
      ...nodesOf(deployment).flatMap((node) => rightsOf(node, setters)),
    ],
    controls: [
      ...rightsOf(controller, publishes(parameters.manual_cmd_vel_topic)),
      ...rightsOf(robotState, publishes(...STATE_COMMANDS)),
      ...rightsOf(monitor, requests(...MONITOR_CONTROLS)),
    ],
  };
}
