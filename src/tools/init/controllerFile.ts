import { controllerSchema } from '../../config/controllerSchema.js';
import { BOOL } from '../../ros/stdMessages.js';
import { restCheck, speedLimits } from './baseSettings.js';
import { batteryRule } from './batteryRule.js';
import type { Plan } from './plan.js';
import {
  ageLimitFor,
  describeRate,
  findTopic,
  hasNav2,
  nodesOf,
  shortName,
  type Topic,
} from './robot.js';
import { batteriesOf } from './sensors.js';
import { inputsOf, likelyStops, needsOurMonitor, type StandardInput } from './signals.js';
import { sourceKeys } from './sources.js';
import { commentedOut, identifierFor, indent, scalar, shownValue } from './yamlText.js';

const USUAL_AGE_LIMIT = controllerSchema.update_timeout.default;

/** The age limit that suits a signal, if it was heard well enough to tell. */
function timeoutFor(topic: Topic): string | undefined {
  const limit = ageLimitFor(topic);
  if (limit) return `timeout: ${limit.toFixed(1)} # ${describeRate(topic)}`;
  const isLatched = topic.publishers.every(({ latched, reliable }) => latched && reliable);
  return isLatched ? 'timeout: 0.0 # latched, and sent on change only' : undefined;
}

function describeSignal(topic: Topic): string {
  const value = topic.traffic?.value;
  const reading = value === undefined ? '' : `, and read ${shownValue(value)}`;
  return `${nodesOf(topic.publishers).join(', ') || 'the robot'} publishes it${reading}`;
}

function requireLine(
  { name, usualTopic, type, isHeartbeat, topic }: StandardInput,
  plan: Plan,
): string {
  if (topic) return `require_${name}: true # ${describeSignal(topic)}`;
  if (isHeartbeat && needsOurMonitor(plan.robot))
    return `require_${name}: true # from the monitor; see monitor.yaml`;
  return `require_${name}: false # nothing publishes ${usualTopic} as ${type}`;
}

/** For an input that the usual age limit would call stale. */
function slowInputRule({ name, topic }: StandardInput): string[] {
  const timeout = topic && timeoutFor(topic);
  const isOftenEnough = topic && (ageLimitFor(topic) ?? Infinity) <= USUAL_AGE_LIMIT;
  return timeout && !isOftenEnough ? [`${name}:`, `  ${timeout}`] : [];
}

/** A file with both conditions is refused, so nobody can take a polarity without choosing it. */
function suggestStop(topic: Topic, plan: Plan): string[] {
  const name = shortName(plan.robot, topic.name);
  const field = topic.type === BOOL ? 'data' : 'FIELD';
  return commentedOut([
    `# ${name} may be a stop signal: ${describeSignal(topic)}.`,
    `# Trip it under "ros2 topic echo ${topic.name}", and keep ONE of the two conditions.`,
    `${scalar(identifierFor(name))}:`,
    `  topic: ${scalar(name)}`,
    `  message_type: ${topic.type}`,
    `  fault_when: msg.${field} # if true means stop`,
    `  healthy_while: msg.${field} # if true means go`,
    `  ${timeoutFor(topic) ?? `if_silent: ok # it was ${describeRate(topic)}; so its death goes unnoticed`}`,
    ...indent(2, sourceKeys(topic)),
  ]);
}

function untaken(topics: Topic[], { robot, presets }: Plan): Topic[] {
  const taken = presets.flatMap(({ rules }) => rules.map(({ topic }) => findTopic(robot, topic)));
  return topics.filter((topic) => !taken.includes(topic));
}

/** Those that no preset has a rule for. */
export const suggestedStops = (plan: Plan): Topic[] => untaken(likelyStops(plan.robot), plan);
export const unwatchedBatteries = (plan: Plan): Topic[] => untaken(batteriesOf(plan.robot), plan);

function rulesSection(plan: Plan): string[] {
  const active = [
    ...plan.presets.flatMap(({ lines }) => lines.rules),
    ...indent(6, inputsOf(plan.robot).flatMap(slowInputRule)),
    ...indent(
      6,
      unwatchedBatteries(plan).flatMap((topic) => batteryRule(topic, plan.robot)),
    ),
  ];
  const suggestions = suggestedStops(plan).flatMap((topic) => suggestStop(topic, plan));
  // ROS refuses a key with nothing under it.
  if (active.every((line) => line.trimStart().startsWith('#')))
    return [
      ...indent(4, [
        '# Your own signals go here: an e-stop, a scanner, a bumper. See docs/rules.md.',
        '# rules:',
      ]),
      ...active,
      ...indent(6, suggestions),
    ];
  return ['    rules:', ...active, ...indent(6, suggestions)];
}

/** A preset's own value comes first, and ROS refuses a key that is given twice. */
function unlessPreset(lines: string[], { presets }: Plan): string[] {
  const keyOf = (line: string): string | undefined => /^ *(\w+):/.exec(line)?.[1];
  const taken = presets.flatMap((preset) =>
    preset.lines.settings.flatMap((line) => keyOf(line) ?? []),
  );
  return lines.filter((line) => !taken.includes(keyOf(line) ?? ''));
}

/** The text of safety_controller.yaml. */
export function controllerFile(plan: Plan): string {
  const { robot, presets, wiring } = plan;
  return [
    '# Written by "safety-controller init". docs/parameters.md lists every key.',
    ...presets.flatMap(({ name, lines }) => ['#', `# The preset ${name}:`, ...lines.heading]),
    '/**/safety_controller:',
    '  ros__parameters:',
    ...indent(4, [
      '# False only watches, and protects nothing. Set it to true after the rewiring:',
      `# ${wiring.step}`,
      'enforce: false',
      `cmd_vel_in_topic: ${scalar(wiring.input)}`,
      `cmd_vel_out_topic: ${scalar(wiring.output)}`,
      '',
      ...inputsOf(robot).map((input) => requireLine(input, plan)),
      '',
      ...unlessPreset([...restCheck(plan).lines, '', ...speedLimits(plan).lines], plan),
      ...(hasNav2(robot)
        ? []
        : ['', '# No Nav2 was found. On a robot without it:', '# lifecycle_mode: none']),
    ]),
    ...presets.flatMap(({ lines }) => lines.settings),
    '',
    ...rulesSection(plan),
    '',
  ].join('\n');
}
