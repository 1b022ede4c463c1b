import {
  isGateInLine,
  odometryTopicOf,
  type ControllerParameters,
} from '../config/controllerSchema.js';
import { CAUSES_TOPIC } from '../formats/causes.js';
import { tableRows } from '../interlock/rows.js';
import { managedNodes } from '../nav2/stack.js';
import { REPLICAS_TOPIC } from '../replicas/beat.js';
import { PREFIX } from '../reporting/statusTopics.js';
import {
  optional,
  parameterisedNodeAccess,
  publishes,
  replies,
  requests,
  subscribes,
  type Access,
} from '../ros/access.js';
import { topicFor } from './listenToRobot.js';

const own = (...names: string[]): string[] => names.map((name) => `${PREFIX}/${name}`);

export const STATUS_TOPICS = own('safe_to_navigate', 'state', 'permission', 'status', 'telemetry');
/** What a mux or a base stops on. */
export const STOP_TOPICS = own('lock', 'escalate');
export const RESTRICTIONS = own('stop', 'hold');
export const RELEASES = own('reset', 'resume');

/** What only the running Nav2 can tell: the servers of its manager, and the managers beside that one. */
export interface Nav2Nodes {
  servers: readonly string[];
  otherManagers: readonly string[];
}

const managerAccess = (name: string): Access[] =>
  requests(`${name}/manage_nodes`, `${name}/is_active`, `${name}/get_parameters`);

/** What the controller uses of Nav2. */
export function nav2Access(parameters: ControllerParameters, found?: Nav2Nodes): Access[] {
  const actions = parameters.cancel_actions.flatMap((name) => [
    ...requests(`${name}/_action/cancel_goal`),
    ...subscribes(`${name}/_action/status`),
  ]);
  if (!parameters.enforce || parameters.lifecycle_mode === 'none') return actions;
  const others = parameters.lifecycle_mode === 'manager' ? [] : (found?.otherManagers ?? []);
  return [
    ...actions,
    ...[...managedNodes(parameters), ...(found?.servers ?? [])].flatMap((name) => [
      ...requests(`${name}/get_state`, `${name}/change_state`),
      ...subscribes(`${name}/transition_event`),
    ]),
    ...managerAccess(parameters.lifecycle_manager),
    ...optional([...others.flatMap(managerAccess), ...subscribes('/rosout')]),
  ];
}

/** The topics that the rules judge. */
export const ruleAccess = (parameters: ControllerParameters, nodeName: string): Access[] =>
  tableRows(parameters)
    .filter(({ isUsed, judgesTopic }) => isUsed && judgesTopic)
    .flatMap(({ settings: { topic, reaction } }) =>
      optional(subscribes(topicFor({ name: nodeName }, parameters, topic)), reaction === 'report'),
    );

/** Every endpoint that `run` may create. Both the policy and the reaction to a denial come from this. */
export function controllerAccess(
  parameters: ControllerParameters,
  nodeName: string,
  found?: Nav2Nodes,
): Access[] {
  const { enforce, odom_topic } = parameters;
  const stopsOnOdometry = tableRows(parameters).some(
    ({ needsMotion, settings }) => needsMotion && settings.reaction !== 'report',
  );
  return [
    ...parameterisedNodeAccess(parameters),
    ...ruleAccess(parameters, nodeName),
    ...subscribes(parameters.cmd_vel_in_topic, parameters.manual_cmd_vel_topic, REPLICAS_TOPIC),
    ...(isGateInLine(parameters) ? publishes(parameters.cmd_vel_out_topic) : []),
    ...(enforce ? publishes(REPLICAS_TOPIC, ...STOP_TOPICS) : []),
    ...replies(...RESTRICTIONS),
    ...requests(parameters.escalate_service),
    ...nav2Access(parameters, found),
    ...optional(subscribes(odometryTopicOf(parameters)), !odom_topic && !stopsOnOdometry),
    // A guard that hears no status blocks, and a latch that nobody can reset stands.
    ...optional([
      ...publishes(...STATUS_TOPICS, CAUSES_TOPIC),
      ...subscribes(CAUSES_TOPIC),
      ...replies(...RELEASES),
    ]),
  ];
}
