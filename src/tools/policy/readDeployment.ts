import { basename } from 'node:path/posix';
import { controllerSchema, type ControllerParameters } from '../../config/controllerSchema.js';
import { loadParameters } from '../../config/loadParameters.js';
import type { ParameterSchema, ValuesOf } from '../../config/parameter.js';
import { matchesNode, parseParameterFile } from '../../config/parameterSections.js';
import { readTextFile } from '../../config/readTextFile.js';
import {
  extractParameterSources,
  namespaceIn,
  type ParameterSource,
} from '../../config/rosArgs.js';
import { CONTROLLER } from '../../config/sectionReach.js';
import { UserError } from '../../config/userError.js';
import { plainValue } from '../../config/yaml/yamlNode.js';
import { checkParameters } from '../../controller/checkParameters.js';
import type { Nav2Nodes } from '../../controller/controllerAccess.js';
import { rosName } from '../../monitor/config/fields.js';
import type { MonitorConfig } from '../../monitor/config/index.js';
import { monitorParameters } from '../../monitor/monitorParameters.js';
import { ROBOT_STATE_NODE, robotStateParameters } from '../../robotState/robotStateParameters.js';
import { namespaceOf, qualify } from '../../ros/graph.js';
import { MONITOR } from '../replay/configuration.js';
import { remappingsIn, resolverFor, type Resolve } from '../replay/names.js';

/** What nav2_bringup gives its managers, from Humble to Lyrical. No parameter file says so. */
const STOCK_SERVERS = [
  'controller_server',
  'smoother_server',
  'planner_server',
  'route_server',
  'behavior_server',
  'velocity_smoother',
  'collision_monitor',
  'bt_navigator',
  'waypoint_follower',
  'docking_server',
  'following_server',
];
const STOCK_MANAGERS = ['lifecycle_manager_localization', 'lifecycle_manager_slam'];

export interface NodeName {
  name: string;
  namespace: string;
  resolve: Resolve;
}

export type NodeWith<Parameters> = NodeName & { parameters: Parameters };

/** Our nodes, as they would start with one command line. */
export interface Deployment {
  controller: NodeWith<ControllerParameters>;
  /** None beside a controller that does not enforce. */
  standby: NodeWith<ControllerParameters> | undefined;
  monitor: NodeWith<ValuesOf<typeof monitorParameters>>;
  reactions: NodeName;
  robotState: NodeWith<ValuesOf<typeof robotStateParameters>>;
  config: MonitorConfig;
  nav2: Nav2Nodes;
  warnings: string[];
}

const keyOf = (rule: string): string => /([^:]*):=/.exec(rule)?.[1] ?? '';
const fullNameOf = ({ namespace, name }: NodeName): string => qualify(namespace, name);

/** `moreServers` are those of Nav2's manager that neither nav2_bringup nor a file names. */
export function readDeployment(
  rosArgs: readonly string[],
  config: MonitorConfig,
  moreServers: readonly string[],
): Deployment {
  const { sources, rest } = extractParameterSources(rosArgs);
  const remappings = remappingsIn(rest, 'policy');
  const sections = new Map(
    sources.map((it) => [
      it,
      it.type === 'file' ? parseParameterFile(readTextFile(it.path), it.path) : [],
    ]),
  );
  const sectionsFor = (source: ParameterSource, fullName: string) =>
    (sections.get(source) ?? []).filter(({ pattern }) => matchesNode(pattern, fullName));

  function nodeAt(namespace: string, name: string): NodeName {
    if (!/^[A-Za-z_]\w*$/.test(name)) throw new UserError(`"${name}" is no name for a node`);
    return {
      name,
      namespace,
      resolve: resolverFor(namespace, qualify(namespace, name), remappings),
    };
  }

  /** A `__node` that names no node is the controller's: it cannot be meant for all. */
  function nodeOf(usual: string): NodeName {
    const given = (key: string, isForAll: boolean): string | undefined =>
      remappings.find(({ node, from }) => from === key && (node ? node === usual : isForAll))?.to;
    const namespace = namespaceIn([`__ns:=${given('__ns', true) ?? '/'}`]);
    return nodeAt(namespace, given('__node', usual === CONTROLLER) ?? usual);
  }

  const isFor = (source: ParameterSource, schema: ParameterSchema, names: string[]): boolean =>
    source.type === 'rule'
      ? keyOf(source.text) in schema
      : names.some((name) => sectionsFor(source, name).length > 0);

  function supplier<Schema extends ParameterSchema>(usual: string, schema: Schema) {
    const node = nodeOf(usual);
    const reader = { fullName: fullNameOf(node), sharedName: qualify(node.namespace, usual) };
    const own = sources.filter((source) => isFor(source, schema, Object.values(reader)));
    return { ...node, own, parameters: loadParameters(schema, own, reader).values };
  }

  const monitor = supplier(MONITOR, monitorParameters);
  const robotState = supplier(ROBOT_STATE_NODE, robotStateParameters);

  /** What is nobody else's goes to the controller too, so that it is refused as `run` would refuse it. */
  function replica(usual: string) {
    const node = nodeOf(usual);
    const reader = { fullName: fullNameOf(node), sharedName: qualify(node.namespace, CONTROLLER) };
    const isOthers = (source: ParameterSource): boolean =>
      [...monitor.own, ...robotState.own].includes(source) ||
      (sections.get(source) ?? []).some(({ pattern }) =>
        /^lifecycle_manager|_server$/.test(basename(pattern)),
      );
    const own = sources.filter(
      (source) => isFor(source, controllerSchema, Object.values(reader)) || !isOthers(source),
    );
    const { values, origins, warnings } = loadParameters(controllerSchema, own, reader);
    warnings.push(...checkParameters(values, origins, node.resolve).warnings);
    return { ...node, parameters: values, warnings };
  }

  const controller = replica(CONTROLLER);
  const manager = qualify(controller.namespace, controller.parameters.lifecycle_manager);
  const listed = sources
    .flatMap((source) => sectionsFor(source, manager))
    .flatMap(({ entries }) => entries.filter(({ key }) => key === 'node_names'))
    .flatMap(({ node }) => [plainValue(node)].flat().map(String));
  const servers = [...STOCK_SERVERS, ...listed, ...moreServers];
  for (const name of servers)
    if (!rosName.safeParse(name).success) throw new UserError(`"${name}" is no name for a server`);
  const besideManager = (name: string): string => qualify(namespaceOf(manager), name);

  return {
    controller,
    standby: controller.parameters.enforce ? replica(`${CONTROLLER}_standby`) : undefined,
    monitor,
    reactions: nodeAt(monitor.namespace, `${monitor.name}_reactions`),
    robotState,
    config,
    nav2: { servers: servers.map(besideManager), otherManagers: STOCK_MANAGERS.map(besideManager) },
    warnings: controller.warnings,
  };
}
