import { isGateInLine, odometryTopicOf } from '../../config/controllerSchema.js';
import {
  nav2Access,
  RESTRICTIONS,
  STATUS_TOPICS,
  STOP_TOPICS,
} from '../../controller/controllerAccess.js';
import { CAUSES_TOPIC } from '../../formats/causes.js';
import { MONITOR_REPORTS } from '../../monitor/monitorAccess.js';
import { managedNodes } from '../../nav2/stack.js';
import { PARAMETER_SERVICES, publishes, replies, requests, subscribes } from '../../ros/access.js';
import { guardedRights, nodesOf, ownProfiles, rightsOf } from './ownRights.js';
import { namesOf, otherEnds, type Profile, type Right } from './policy.js';
import type { Deployment } from './readDeployment.js';

type Rules = Pick<Profile, 'allow' | 'deny'>;

/** The nodes of the ros2 command offer services under names of their own. */
const ROS2_COMMAND = [...publishes('/rosout', '/parameter_events'), ...replies('/_ros2cli_*')];

const anybodysRights = ({ controller }: Deployment): Right[] =>
  rightsOf(controller, [
    ...requests(...RESTRICTIONS),
    ...subscribes(...STATUS_TOPICS, ...STOP_TOPICS),
  ]);

/**
 * Cyclone DDS 0.10 refuses a name altogether that is denied in one direction. So the other direction
 * of a name that a profile uses is left to the default, which is to deny.
 */
const denyingUnused = (allow: Right[], deny: Right[]): Rules => ({
  allow,
  deny: deny.filter(({ name }) => !namesOf(allow).includes(name)),
});

export function memberRights(deployment: Deployment): Right[] {
  const { heartbeats, state } = guardedRights(deployment);
  return [
    ...anybodysRights(deployment),
    ...ROS2_COMMAND,
    ...otherEnds([...heartbeats, ...state]),
    ...rightsOf(deployment.monitor, subscribes(CAUSES_TOPIC, 'diagnostics', ...MONITOR_REPORTS)),
  ];
}

export function operatorRights(deployment: Deployment): Right[] {
  const { controller, monitor, nav2 } = deployment;
  const { parameters } = controller;
  const { releases, controls } = guardedRights(deployment);
  const own = ownProfiles(deployment);
  const topics = [...own.replicas, own.monitor, own.robotState]
    .flatMap(({ allow }) => allow)
    .filter(({ use }) => use === 'publish' || use === 'subscribe');
  const getters = requests(...PARAMETER_SERVICES.reading.map((name) => `~/${name}`));
  const ofNav2 = [
    parameters.lifecycle_manager,
    ...managedNodes(parameters),
    ...nav2.servers,
    ...nav2.otherManagers,
  ];
  return [
    ...memberRights(deployment),
    ...releases,
    ...controls,
    ...rightsOf(monitor, requests('~/watchdogs/*')),
    // The rest is what doctor, drill and inspect read.
    ...subscribes(...namesOf(topics), controller.resolve(parameters.cmd_vel_out_topic)),
    ...rightsOf(monitor, subscribes('/diagnostics_agg')),
    ...nodesOf(deployment).flatMap((node) => rightsOf(node, getters)),
    ...rightsOf(controller, requests(...ofNav2.map((name) => `${name}/get_parameters`))),
  ];
}

export function nav2Rules(deployment: Deployment): Rules {
  const { controller, nav2 } = deployment;
  const { parameters } = controller;
  const allow = [
    ...anybodysRights(deployment),
    // WhilePermitted reports on /diagnostics.
    ...rightsOf(controller, publishes(parameters.cmd_vel_in_topic, CAUSES_TOPIC)),
    ...otherEnds(rightsOf(controller, nav2Access(parameters, nav2))),
  ];
  return denyingUnused(allow, Object.values(guardedRights(deployment)).flat());
}

export function baseRules(deployment: Deployment): Rules {
  const { controller } = deployment;
  const { parameters } = controller;
  const { cmd_vel_in_topic: input, cmd_vel_out_topic: output } = parameters;
  // A vendor's base may publish state and mode itself.
  const { gate, heartbeats, releases, controls } = guardedRights(deployment);
  const allow = rightsOf(controller, [
    ...subscribes(isGateInLine(parameters) ? output : input),
    ...publishes(odometryTopicOf(parameters)),
    ...replies(parameters.escalate_service),
  ]);
  const ungated = rightsOf(controller, subscribes(input, parameters.manual_cmd_vel_topic));
  return denyingUnused(
    [...anybodysRights(deployment), ...allow],
    [...gate, ...heartbeats, ...releases, ...controls, ...ungated],
  );
}
