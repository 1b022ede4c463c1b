import { basename, dirname } from 'node:path/posix';
import { controllerSchema, type ControllerParameters } from '../../config/controllerSchema.js';
import { isNear } from '../../config/didYouMean.js';
import { loadParameters } from '../../config/loadParameters.js';
import { defaultsOf, type ParameterSchema } from '../../config/parameter.js';
import { parseParameterFile, type ParameterSection } from '../../config/parameterSections.js';
import { readTextFile } from '../../config/readTextFile.js';
import { extractParameterSources, type ParameterSource } from '../../config/rosArgs.js';
import { CONTROLLER, SectionReach } from '../../config/sectionReach.js';
import { checkParameters } from '../../controller/checkParameters.js';
import { topicGuardSchema } from '../../guard/topicGuard.js';
import { monitorParameters } from '../../monitor/monitorParameters.js';
import { ROBOT_STATE_NODE, robotStateParameters } from '../../robotState/robotStateParameters.js';
import { qualify } from '../../ros/graph.js';
import { describeRules } from './describeRules.js';
import { describeUntyped, describeUnvouched } from './describeUnchecked.js';

const SCHEMAS = new Map<string, ParameterSchema>([
  [CONTROLLER, controllerSchema],
  ['safety_monitor', monitorParameters],
  ['topic_guard', topicGuardSchema],
  [ROBOT_STATE_NODE, robotStateParameters],
]);

export interface Description {
  lines: string[];
  warnings: string[];
}

/** A name that a section's pattern matches. */
const exampleOf = (pattern: string): string =>
  pattern.replaceAll('/**', '').replaceAll('*', 'any') || '/';

/** The nodes that a file is written for, by full name, each with its usual name. */
function nodesOf(sections: ParameterSection[]): Map<string, string> {
  const nodes = new Map<string, string>();
  for (const section of sections) {
    const name = basename(section.pattern);
    // A section that stands under another node is a slip of indentation.
    const isUnderANode = sections.some(({ pattern }) => pattern === dirname(section.pattern));
    const namespace = isUnderANode ? '/' : exampleOf(dirname(section.pattern));
    const controller = { fullName: qualify(namespace, CONTROLLER) };
    const owner = [...SCHEMAS.keys()].find((usual) => isNear(name, usual));
    if (new SectionReach(sections, controller, controllerSchema).isReplica(section)) {
      nodes.set(qualify(namespace, name), CONTROLLER);
    } else if (owner) nodes.set(qualify(namespace, owner), owner);
  }
  return nodes;
}

function describeNode(sources: ParameterSource[], fullName: string, owner: string): Description {
  const namespace = dirname(fullName);
  const schema = SCHEMAS.get(owner) ?? {};
  const reader = { fullName, sharedName: qualify(namespace, owner), knowsPeers: true };
  const { values, origins, warnings } = loadParameters(schema, sources, reader);
  const lines = Object.entries(defaultsOf(schema))
    .map(([key, usual]) => [key, JSON.stringify(values[key]), JSON.stringify(usual)])
    .filter(([, value, usual]) => value !== usual)
    .map(([key, value, usual]) => `${key} is ${value} (by default ${usual})`);
  if (owner === CONTROLLER) {
    const parameters = values as ControllerParameters;
    const review = checkParameters(parameters, origins, (topic) =>
      qualify(namespace, topic.replace(/^~/, fullName)),
    );
    lines.unshift(
      ...describeRules(parameters),
      ...describeUntyped(review.untyped),
      ...describeUnvouched(parameters),
    );
    warnings.push(...review.warnings);
  }
  return { lines: lines.map((line) => `  ${line}`), warnings };
}

/**
 * Reads a ROS parameter file as each of our nodes in it would. Throws where one would refuse it.
 * With `mayBeForOthers`, a file that names none of our nodes is left alone.
 */
export function describeParameterFile(file: string, mayBeForOthers: boolean): Description {
  const text = readTextFile(file);
  const isSkipped = mayBeForOthers && !text.includes('ros__parameters');
  const sections = isSkipped ? [] : parseParameterFile(text, file);
  const nodes = nodesOf(sections);
  const usual = new SectionReach(sections, { fullName: `/${CONTROLLER}` }, controllerSchema);
  const isMeantForIt = usual.missed().some(({ type }) => type === 'refusal');
  const hasController = [...nodes.values()].includes(CONTROLLER);
  if (!hasController && (isMeantForIt || (nodes.size === 0 && !mayBeForOthers))) {
    nodes.set(`/${CONTROLLER}`, CONTROLLER);
  }

  const all: Description = { lines: [], warnings: [] };
  for (const [fullName, owner] of nodes) {
    const { lines, warnings } = describeNode([{ type: 'file', path: file }], fullName, owner);
    const namespace = dirname(fullName);
    const needs = namespace === '/' ? '' : `, if it is started in the namespace ${namespace}`;
    all.lines.push(`${file}: parameters of ${fullName}${needs}`, ...lines);
    all.warnings.push(...warnings);
  }
  return all;
}

/** Reads the controller's parameters as `run` would with these ROS arguments, after these files. */
export function describeRun(files: string[], rosArgs: readonly string[]): Description {
  const { sources, rest } = extractParameterSources(rosArgs);
  const remapped = (name: RegExp): string | undefined =>
    rest.find((rule) => name.test(rule))?.replace(name, '');
  const fullName = qualify(remapped(/^__ns:=/) ?? '/', remapped(/^__(node|name):=/) ?? CONTROLLER);
  const all = [...files.map((path) => ({ type: 'file' as const, path })), ...sources];
  const { lines, warnings } = describeNode(all, fullName, CONTROLLER);
  return { lines: [`parameters of ${fullName}`, ...lines], warnings };
}
