import { controllerSchema } from '../../config/controllerSchema.js';
import { BOOL } from '../../ros/stdMessages.js';
import type { Plan } from './plan.js';
import { ageLimitFor, describeRate, findTopic, nodesOf, shortName, type Topic } from './robot.js';
import { odometryOf } from './sensors.js';
import { inputsOf, likelyStops, needsOurMonitor, type StandardInput } from './signals.js';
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
  return `${nodesOf(topic.publishers).join(', ')} publishes it${reading}`;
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
  ]);
}

/** Likely stops that no preset has taken. */
export function suggestedStops({ robot, presets }: Plan): Topic[] {
  const taken = presets.flatMap(({ rules }) => rules.map(({ topic }) => findTopic(robot, topic)));
  return likelyStops(robot).filter((topic) => !taken.includes(topic));
}

function rulesSection(plan: Plan): string[] {
  const active = [
    ...plan.presets.flatMap(({ lines }) => lines.rules),
    ...indent(6, inputsOf(plan.robot).flatMap(slowInputRule)),
  ];
  const suggestions = suggestedStops(plan).flatMap((topic) => suggestStop(topic, plan));
  // ROS refuses a key with nothing under it.
  if (active.length === 0)
    return indent(4, [
      '# Your own signals go here: an e-stop, a scanner, a bumper. See docs/rules.md.',
      '# rules:',
      ...indent(2, suggestions),
    ]);
  return ['    rules:', ...active, ...indent(6, suggestions)];
}

function restCheck({ robot, wiring }: Plan): string[] {
  const odometry = odometryOf(robot);
  if (!odometry)
    return ['# No odometry was found. With odom_topic set, each stop is checked against it.'];
  const line = `odom_topic: ${scalar(shortName(robot, odometry.name))}`;
  const purpose = '# With this, motion during a stop raises escalate.';
  if (wiring.hasOtherDrivers)
    return [`${purpose} It is off, since a person can drive round the gate.`, `# ${line}`];
  if (!odometry.traffic?.rate)
    return [`${purpose} It is off, since the topic was ${describeRate(odometry)}.`, `# ${line}`];
  return [purpose, line];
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
      ...restCheck(plan),
    ]),
    ...presets.flatMap(({ lines }) => lines.settings),
    '',
    ...rulesSection(plan),
    '',
  ].join('\n');
}
