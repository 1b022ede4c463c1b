import { basename } from 'node:path/posix';
import {
  controllerSchema,
  odometryTopicOf,
  type ControllerParameters,
} from '../../config/controllerSchema.js';
import { loadParameters } from '../../config/loadParameters.js';
import { defaultsOf, specOf, type ValuesOf } from '../../config/parameter.js';
import {
  extractParameterSources,
  namespaceIn,
  type ParameterSource,
} from '../../config/rosArgs.js';
import { matchesNode, parseParameterFile } from '../../config/parameterSections.js';
import { readTextFile } from '../../config/readTextFile.js';
import { CONTROLLER } from '../../config/sectionReach.js';
import { UserError } from '../../config/userError.js';
import { checkParameters } from '../../controller/checkParameters.js';
import type { Opening } from '../../formats/incident.js';
import { tableRows } from '../../interlock/rows.js';
import { prefixFrames, type MonitorConfig } from '../../monitor/config/index.js';
import { monitorParameters } from '../../monitor/monitorParameters.js';
import { namespaceOf, qualify } from '../../ros/graph.js';
import { chooseNamespace } from './chooseNamespace.js';
import { remappingsIn, resolverFor, type Resolve } from './names.js';

export const MONITOR = 'safety_monitor';

export interface MonitorSetup {
  config: MonitorConfig;
  parameters: ValuesOf<typeof monitorParameters>;
  resolve: Resolve;
}

/** What the two nodes would have been started with. */
export interface Configuration {
  namespace: string;
  controller: { parameters: ControllerParameters; resolve: Resolve };
  monitor: MonitorSetup | undefined;
  warnings: string[];
}

const keyOf = (rule: string): string => /([^:]*):=/.exec(rule)?.[1] ?? '';

/** One command line serves both nodes, so a `-p` goes to the one that has its key. */
function isForController(source: ParameterSource): boolean {
  const key = source.type === 'rule' ? keyOf(source.text) : '';
  return key in controllerSchema || !(key in monitorParameters);
}

function isForMonitor(source: ParameterSource, fullName: string): boolean {
  if (source.type === 'rule') return keyOf(source.text) in monitorParameters;
  const sections = parseParameterFile(readTextFile(source.path), source.path);
  return sections.some(({ pattern }) => matchesNode(pattern, fullName));
}

/** The parameters that an incident's controller had, where they were not the defaults. */
function sourcesOf({ parameters }: Opening): ParameterSource[] {
  const defaults: Record<string, unknown> = defaultsOf(controllerSchema);
  return Object.entries(parameters)
    .map(([key, value]) => ({ key, json: JSON.stringify(value) }))
    .filter(
      ({ key, json }) => specOf(controllerSchema, key) && json !== JSON.stringify(defaults[key]),
    )
    .map(({ key, json }) => ({ type: 'rule', text: `${key}:=${json}` }));
}

/** Reads the files as `run` and `monitor` do. Without a parameter file, an incident brings its own parameters. */
export function loadConfiguration(
  rosArgs: readonly string[],
  config: MonitorConfig | undefined,
  recorded: { topics: readonly string[]; incident: Opening | undefined },
): Configuration {
  const { sources, rest } = extractParameterSources(rosArgs);
  const { topics, incident } = recorded;
  const remappings = remappingsIn(rest);
  const hasFile = sources.some(({ type }) => type === 'file');
  const inherited = incident && !hasFile ? sourcesOf(incident) : [];
  const own = [...inherited, ...sources.filter(isForController)];
  const name =
    remappings.find(({ from }) => from === '__node')?.to ?? basename(incident?.node ?? CONTROLLER);

  const loadIn = (namespace: string) =>
    loadParameters(controllerSchema, own, {
      fullName: qualify(namespace, name),
      sharedName: qualify(namespace, CONTROLLER),
    });

  function wantedIn(namespace: string): string[] {
    try {
      const { values } = loadIn(namespace);
      return [
        values.cmd_vel_in_topic,
        odometryTopicOf(values),
        ...tableRows(values).map(({ settings }) => settings.topic),
        ...(config?.checks ?? []).map((check) => ('topic' in check && check.topic) || ''),
      ];
    } catch (error) {
      // The files may be for another namespace. If they suit none, the real reading says why.
      if (error instanceof UserError) return [];
      throw error;
    }
  }

  function findNamespace(): string {
    const given = remappings.find(({ from }) => from === '__ns');
    if (given) return namespaceIn([`__ns:=${given.to}`]);
    return incident ? namespaceOf(incident.node) || '/' : chooseNamespace(topics, wantedIn);
  }

  const namespace = findNamespace();
  const resolve = resolverFor(namespace, qualify(namespace, name), remappings);
  const { values, origins, warnings } = loadIn(namespace);
  const fullName = qualify(namespace, MONITOR);
  const isUsers = (warning: string): boolean =>
    !inherited.some((it) => it.type === 'rule' && warning.startsWith(`-p ${it.text}:`));

  function monitorWith(given: MonitorConfig): MonitorSetup {
    const its = sources.filter((source) => isForMonitor(source, fullName));
    const parameters = loadParameters(monitorParameters, its, { fullName }).values;
    return {
      config: prefixFrames(given, parameters.monitor_frame_prefix),
      resolve: resolverFor(namespace, fullName, remappings),
      parameters,
    };
  }

  return {
    namespace,
    controller: { parameters: values, resolve },
    warnings: [...warnings, ...checkParameters(values, origins, resolve).warnings].filter(isUsers),
    monitor: config && monitorWith(config),
  };
}
