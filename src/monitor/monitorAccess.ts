import { CAUSES_TOPIC } from '../formats/causes.js';
import { CHECKS_TOPIC } from '../formats/checkList.js';
import {
  calls,
  NODE_ACCESS,
  optional,
  parameterisedNodeAccess,
  publishes,
  replies,
  requests,
  subscribes,
  type Access,
} from '../ros/access.js';
import type { CheckConfig, MonitorConfig, StepConfig } from './config/index.js';

export const lifecycleAccess = (name: string): Access[] => [
  ...requests(`${name}/get_state`),
  ...subscribes(`${name}/transition_event`),
];

type Resolve = (name: string) => string;

export const MONITOR_REPORTS = ['~/status', '~/events', CHECKS_TOPIC];
/** Each of these can raise a heartbeat, or end a latch. */
export const MONITOR_CONTROLS = [
  'stop_monitoring',
  'start_monitoring',
  'sentor/heartbeat_override',
  'sentor/warning_override',
  'sentor/set_safety_tag',
  '~/acknowledge',
];

export const dependsOnNavigation = ({ type, only_while_navigating }: CheckConfig): boolean =>
  only_while_navigating || type === 'node' || type === 'action';

/** The Bools that the controller goes by. */
export const monitorOutputs = ({ checks }: MonitorConfig): string[] => [
  'safety/heartbeat',
  'warning/heartbeat',
  'safety/watching',
  ...checks.flatMap(({ publish }) => publish?.topic ?? []),
];

/** Where the topic's name ends and the field's begins is known only to the graph. */
const prefixesOf = (name: string): string[] =>
  name.split('/').map((_, at, parts) => parts.slice(0, at + 1).join('/'));

function checkAccess(check: CheckConfig, resolve: Resolve): Access[] {
  switch (check.type) {
    case 'topic':
      return subscribes(check.topic, check.while_commanded ?? '');
    case 'expression':
    case 'statistic':
      return subscribes(
        ...(check.field_in_name ? prefixesOf(resolve(check.topic)) : [check.topic]),
      );
    case 'quiet':
    case 'heartbeat':
    case 'link':
    case 'module':
      return subscribes(check.topic ?? '');
    case 'blind':
      return [
        ...subscribes(check.topic),
        ...(check.open_space ? optional(subscribes('map', 'tf', 'tf_static')) : []),
      ];
    case 'frozen':
      return subscribes(check.topic, check.odom_topic ?? '');
    case 'transform':
      return subscribes('tf', 'tf_static', 'initialpose');
    case 'node':
      return check.state ? lifecycleAccess(check.node) : [];
    case 'action': {
      const topics = check.feedback_timeout ? ['status', 'feedback'] : ['status'];
      return subscribes(...topics.map((name) => `${resolve(check.action)}/_action/${name}`));
    }
    case 'watchdog': {
      const prefix = `~/watchdogs/${check.name}`;
      const commands = ['start', 'stop', 'reset'].map((name) => `${prefix}/${name}`);
      return [...subscribes(`${prefix}/feed`), ...replies(...commands)];
    }
    case 'diagnostics':
      return subscribes(CAUSES_TOPIC);
    case 'host':
    case 'script':
      return [];
  }
}

/** What the checks listen to and ask. */
export const checksAccess = ({ checks }: MonitorConfig, resolve: Resolve): Access[] =>
  checks.flatMap((check) => {
    const accesses = checkAccess(check, resolve);
    return check.severity === 'info' && !check.publish ? optional(accesses) : accesses;
  });

/** Every endpoint that the monitor's node may create, but those of watchdogs that register later. */
export function monitorAccess(
  config: MonitorConfig,
  parameters: { use_sim_time: boolean },
  resolve: Resolve,
): Access[] {
  const aggregation = [
    ...subscribes(CAUSES_TOPIC),
    ...publishes('/diagnostics_agg', '/diagnostics_toplevel_state'),
  ];
  return [
    ...parameterisedNodeAccess(parameters),
    ...publishes(...monitorOutputs(config)),
    ...checksAccess(config, resolve),
    ...(config.checks.some(dependsOnNavigation)
      ? subscribes('safety_controller/state', 'safety_controller/safe_to_navigate')
      : []),
    ...optional([
      ...publishes(CAUSES_TOPIC, ...MONITOR_REPORTS),
      ...replies(...MONITOR_CONTROLS, '~/register_watchdog'),
      ...(config.diagnostics ? aggregation : []),
    ]),
  ];
}

function stepAccess(step: StepConfig): Access[] {
  if (step.type === 'publish') return publishes(step.topic);
  if (step.type === 'call') return requests(step.service);
  if (step.type === 'action') return calls(step.action);
  if (step.type !== 'set_parameter') return [];
  return requests(`${step.node}/get_parameters`, `${step.node}/set_parameters`);
}

/** Every endpoint that the node of the reactions may create. None, where there is no such node. */
export function reactionsAccess({ reactions }: MonitorConfig): Access[] {
  const steps = reactions.flatMap((reaction) => reaction.steps).flatMap(stepAccess);
  return steps.length > 0 ? [...NODE_ACCESS, ...steps] : [];
}
