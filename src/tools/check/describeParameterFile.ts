import { basename, dirname } from 'node:path/posix';
import { inputRules } from '../../controller/rules.js';
import { controllerSchema, type ControllerParameters } from '../../config/controllerSchema.js';
import { loadParameters } from '../../config/loadParameters.js';
import type { ParameterSchema } from '../../config/parameter.js';
import { parameterSections, type ParameterSection } from '../../config/parameterSections.js';
import { parseYaml } from '../../config/parseYaml.js';
import { readTextFile } from '../../config/readTextFile.js';
import { checkParameters } from '../../controller/checkParameters.js';
import { topicGuardSchema } from '../../guard/topicGuard.js';
import { monitorParameters } from '../../monitor/monitorParameters.js';
import { ROBOT_STATE_NODE, robotStateParameters } from '../../robotState/robotStateParameters.js';
import { qualify } from '../../ros/graph.js';
import { seconds } from './words.js';

const CONTROLLER = 'safety_controller';
const SCHEMAS = new Map<string, ParameterSchema>([
  [CONTROLLER, controllerSchema],
  ['safety_monitor', monitorParameters],
  ['topic_guard', topicGuardSchema],
  [ROBOT_STATE_NODE, robotStateParameters],
]);

/** The usual name of the node that a section is for, if it is ours. A replica has its own name. */
function ownerOf({ pattern, entries }: ParameterSection): string | undefined {
  const name = basename(pattern);
  if (name.includes('*')) return undefined;
  const isReplica =
    name.startsWith(`${CONTROLLER}_`) || entries.some(({ key }) => key === 'priority');
  return SCHEMAS.has(name) ? name : isReplica ? CONTROLLER : undefined;
}

function describeRule(parameters: ControllerParameters): string[] {
  const inputs = inputRules(parameters)
    .filter(({ ifSilent }) => ifSilent !== 'optional')
    .map(({ topic, wants, ageLimit }) => {
      const freshness =
        ageLimit() > 0 ? `at most ${seconds(ageLimit() / 1000)} old` : 'its publisher is there';
      return `  ${topic} is ${wants} and ${freshness}`;
    });
  return [
    ...(inputs.length > 0
      ? ['healthy while', ...inputs]
      : ['healthy always: no input is required']),
    parameters.enable_cmd_vel_filter
      ? `only then does ${parameters.cmd_vel_in_topic} pass to ${parameters.cmd_vel_out_topic}`
      : 'velocity commands are not gated',
  ];
}

function describeNode(file: string, fullName: string, owner: string, warnings: string[]): string[] {
  const namespace = dirname(fullName);
  const reader = { fullName, sharedName: qualify(namespace, owner) };
  const loaded = loadParameters(SCHEMAS.get(owner) ?? {}, [{ type: 'file', path: file }], reader);
  warnings.push(...loaded.warnings);
  const changed = Object.entries(SCHEMAS.get(owner) ?? {})
    .filter(([key]) => !key.includes('*'))
    .map(([key, spec]) => [key, JSON.stringify(loaded.values[key]), JSON.stringify(spec.default)])
    .filter(([, value, usual]) => value !== usual)
    .map(([key, value, usual]) => `${key} is ${value} (by default ${usual})`);
  if (owner !== CONTROLLER) return changed;

  const parameters = loaded.values as ControllerParameters;
  checkParameters(parameters, loaded.origins, (topic) =>
    qualify(namespace, topic.replace(/^~/, fullName)),
  );
  return [...describeRule(parameters), ...changed];
}

/**
 * Reads a ROS parameter file as each of our nodes in it would. Throws where one would refuse it.
 * With `mayBeForOthers`, a file that names none of our nodes is left alone.
 */
export function describeParameterFile(
  file: string,
  mayBeForOthers: boolean,
): { lines: string[]; warnings: string[] } {
  const text = readTextFile(file);
  const isSkipped = mayBeForOthers && !text.includes('ros__parameters');
  const nodes = new Map<string, string>();
  for (const section of isSkipped ? [] : parameterSections(parseYaml(text, file), file)) {
    const owner = ownerOf(section);
    const example = section.pattern.replaceAll('/**', '').replaceAll('*', 'any');
    if (owner) nodes.set(example, owner);
  }
  if (nodes.size === 0 && !mayBeForOthers) nodes.set(`/${CONTROLLER}`, CONTROLLER);

  const warnings: string[] = [];
  const lines = [...nodes].flatMap(([fullName, owner]) => [
    `${file}: parameters of ${fullName}`,
    ...describeNode(file, fullName, owner, warnings).map((line) => `  ${line}`),
  ]);
  return { lines, warnings };
}
